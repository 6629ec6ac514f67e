// What the service read from a file, before anything is tested. Series are picked here.

import { fill, html, prose } from "./dom.js";
import { count, number } from "./format.js";
import { cell, warningList } from "./parts.js";
import { seriesTable } from "./series-table.js";

/** Dates are written in many ways, so they are sorted by their year, and within it as text. */
const byYear = (label) => label && `${label.match(/\d{4}/)?.[0] ?? ""} ${label}`;

const COLUMNS = [
  { title: "Series", key: ({ name }) => name },
  { title: "Values", key: ({ n }) => n },
  { title: "From", key: (series) => byYear(series.first_label) },
  { title: "To", key: (series) => byYear(series.last_label) },
  { title: "First", key: ({ first }) => first },
  { title: "Last", key: ({ last }) => last },
];

function settled(reading) {
  const options = Object.entries(reading).filter(([name, value]) => name !== "column" && value?.length);
  return options.map(([name, value]) => `${name}\u00a0=\u00a0${[value].flat().join(" + ")}`).join(", ");
}

function shown(value) {
  const large = Math.abs(value) >= 1000 && Math.abs(value) < 1e15;
  return large ? count(value) : number(value, 7);
}

function remark({ error, warnings }) {
  if (error) return html("p", { class: "remark failed" }, prose(error.detail));
  return warnings.map(({ message }) => html("p", { class: "remark" }, prose(message)));
}

/** Fills `card`, a details element. `onChange` is called when the series or their ticks change. */
export function preview(card, onChange) {
  const [heading, body] = [card.querySelector("summary"), card.querySelector(".stack")];
  const picked = new Set();
  let all = [];
  /** A panel's columns, or null for a file without groups. */
  let columns = null;

  function retitle() {
    const faulty = all.filter(({ error }) => error).length;
    const parts = [
      `${count(all.length)} series read`,
      faulty && `${count(faulty)} with a problem`,
      picked.size && `${count(picked.size)} picked`,
    ];
    heading.textContent = parts.filter(Boolean).join(", ");
    onChange();
  }

  function row(series) {
    const { name, n, first, last, first_label: from, last_label: to } = series;
    const onchange = ({ target }) => {
      if (target.checked) picked.add(name);
      else picked.delete(name);
      retitle();
    };
    const box = html("input", { type: "checkbox", checked: picked.has(name), onchange });
    const head = html("th", { scope: "row" }, html("label", {}, box, html("span", {}, name)), remark(series));
    const values = [first, last].map((value) => (value == null ? "" : shown(value)));
    return [head, [count(n), from, to, ...values].map((text) => cell(text))];
  }

  function show({ series, reading, warnings }) {
    all = series;
    columns = reading.group.length ? reading.column : null;
    const names = new Set(series.map(({ name }) => name));
    for (const name of picked) if (!names.has(name)) picked.delete(name);
    rows.show(series);
    const hints = [`Read with ${settled(reading)}.`, "Tick the series to test, or none for all."];
    fill(
      notes,
      warningList(warnings),
      hints.map((text) => html("p", { class: "hint" }, text)),
    );
    retitle();
    card.hidden = false;
    return heading.textContent;
  }

  const rows = seriesTable({ name: "Series read", searchLabel: "Find a series to tick", columns: COLUMNS, cells: row });
  const notes = html("div", { class: "stack" });
  fill(body, notes, rows.element);

  return {
    show,
    picked: () => [...picked],
    listing: () => ({ names: all.map(({ name }) => name), picked: [...picked], columns }),
    /** Ticks series that are yet to be shown. */
    pick: (names) => names.forEach((name) => picked.add(name)),
    fold: () => (card.open = false),
    unfold() {
      card.open = true;
      card.scrollIntoView({ block: "nearest" });
      card.querySelector("input[type=checkbox]")?.focus({ preventScroll: true });
    },
    /** For other data, or for options that could not be read. */
    clear() {
      picked.clear();
      [all, columns] = [[], null];
      onChange();
      rows.reset();
      card.hidden = true;
      card.open = true;
    },
  };
}
