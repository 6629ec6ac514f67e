// The results for several series: a row for each, with marks for its warnings and a button that picks it.

import { html, prose } from "./dom.js";
import { count } from "./format.js";
import { cell, section, warningList } from "./parts.js";
import { seriesTable } from "./series-table.js";

/** Warnings whose codes would not be clear as they stand. Any other is marked by its code, with spaces. */
const MARKS = {
  b_raised: "b was raised",
  beyond_largest_n: "n is beyond the table",
  break_delta_small_b: "rejects too often",
  chance_among_many: "may be chance",
  date_gap: "gap in the dates",
  delta_at_bound: "δ is at its bound",
  fewer_draws: "fewer bootstrap draws",
  limit_rejects_too_often: "rejects too often",
  longest_stretch: "only the longest stretch",
  missing_dropped: "gaps dropped",
  missing_ends_dropped: "blank ends dropped",
  near_level: "p-value near the level",
  possible_missing_code: "a value may mean missing",
  relation_not_shown: "not all three tests reject",
  stationary_series: "a series looks stationary",
  verdict_differs: "other packages may disagree",
  weak_test: "low power",
};

const markOf = ({ code }) => (Object.hasOwn(MARKS, code) ? MARKS[code] : code.replaceAll("_", " "));

/**
 * `answer` is the service's. Each column has a `title`, and a `key`, a `text` and perhaps a `style` of a result.
 * `onPick(item)` is called when the user picks a series. `rowsAre` says what one row and several are of.
 */
export function resultsTable({ answer, picked, onPick, columns, tally, note, rowsAre = ["series", "series"] }) {
  const [one, many] = rowsAre;
  // Every result repeats the warnings about the whole file. They are said once, and mark no row.
  const general = new Set(answer.warnings.map(({ message }) => message));
  const own = ({ result }) => (result?.warnings ?? []).filter(({ message }) => !general.has(message));

  function cells(item) {
    const { name, result, error } = item;
    const onchange = () => onPick((picked = item));
    const radio = html("input", { type: "radio", name: "series", checked: item === picked, onchange });
    const head = html("th", { scope: "row" }, html("label", {}, radio, html("span", {}, name)));
    if (error) return [head, html("td", { class: "words", colspan: columns.length + 1 }, prose(error.detail))];
    const marks = own(item).map((warning) => [
      html("span", { class: "mark", title: warning.message }, markOf(warning)),
      " ",
    ]);
    const values = columns.map(({ text, style }) =>
      style ? html("td", { class: style(result) }, text(result)) : cell(text(result)),
    );
    return [head, values, html("td", { class: "marks" }, marks)];
  }

  const rows = seriesTable({
    name: `Results by ${one}`,
    searchLabel: `Find a ${one} or a warning`,
    rowsAre: many,
    words: (item) => [item.name, ...own(item).map(markOf)].join("\n"),
    cells,
    columns: [
      { title: one[0].toUpperCase() + one.slice(1), key: ({ name }) => name },
      ...columns.map(({ title, key }) => ({ title, key: ({ result }) => key(result) })),
      { title: "Warnings", style: "marks", key: (item) => own(item).length },
    ],
  });
  rows.show(answer.results);
  return section(
    `Results for ${count(answer.results.length)} ${many}`,
    html(
      "p",
      { class: "hint" },
      `${tally} Pick a ${one} to read its conclusion and warnings below, or press a heading to sort.`,
    ),
    warningList(answer.warnings),
    rows.element,
    note && html("p", { class: "hint" }, note),
  );
}
