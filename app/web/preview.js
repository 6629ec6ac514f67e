// What the service read from a file, before anything is tested. Series are picked here.

import { fill, html, prose } from "./dom.js";
import { count, number } from "./format.js";
import { cell, table, warningList } from "./parts.js";

/** A panel may have thousands of series. The rest are reached by searching. */
const MOST_ROWS = 200;
const WORTH_A_SEARCH = 12;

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

/** Fills `card`, a details element. */
export function preview(card) {
  const [heading, body] = [card.querySelector("summary"), card.querySelector(".stack")];
  const picked = new Set();
  let all = [];

  function retitle() {
    const faulty = all.filter(({ error }) => error).length;
    const parts = [
      `${count(all.length)} series read`,
      faulty && `${count(faulty)} with a problem`,
      picked.size && `${count(picked.size)} picked`,
    ];
    heading.textContent = parts.filter(Boolean).join(", ");
  }

  function row(series) {
    const { name, n, first, last, first_label: from, last_label: to } = series;
    const onchange = ({ target }) => {
      if (target.checked) picked.add(name);
      else picked.delete(name);
      retitle();
    };
    const box = html("input", { type: "checkbox", checked: picked.has(name), onchange });
    const head = html("th", { scope: "row" }, html("label", { title: name }, box, html("span", {}, name)), remark(series));
    const values = [first, last].map((value) => (value == null ? "" : shown(value)));
    return [head, [count(n), from, to, ...values].map((text) => cell(text))];
  }

  function listing(words) {
    const found = all.filter(({ name }) => name.toLowerCase().includes(words.trim().toLowerCase()));
    const headings = ["Series", "n", "From", "To", "First", "Last"];
    const more = `The first ${MOST_ROWS} of ${count(found.length)} are shown. Search for the others.`;
    if (!found.length) return html("p", {}, "No name has that in it.");
    return [
      table("Series read", headings, found.slice(0, MOST_ROWS).map(row), { focusable: false }),
      found.length > MOST_ROWS && html("p", { class: "hint" }, more),
    ];
  }

  function show({ series, reading, warnings }) {
    all = series;
    const names = new Set(series.map(({ name }) => name));
    for (const name of picked) if (!names.has(name)) picked.delete(name);
    fill(rows, listing(search.value));
    searchField.hidden = series.length <= WORTH_A_SEARCH && !search.value;
    const hints = [`Read with ${settled(reading)}.`, "Tick the series to test, or none for all."];
    fill(notes, warningList(warnings), hints.map((text) => html("p", { class: "hint" }, text)));
    retitle();
    card.hidden = false;
    return heading.textContent;
  }

  const search = html("input", { id: "series-search", type: "text", autocomplete: "off" });
  search.addEventListener("input", () => fill(rows, listing(search.value)));
  const searchField = html("div", { class: "field" }, html("label", { for: search.id }, "Find a series"), search);
  const [rows, notes] = [html("div", { class: "stack" }), html("div", { class: "stack" })];
  fill(body, notes, searchField, rows);

  return {
    show,
    picked: () => [...picked],
    fold: () => (card.open = false),
    /** For other data, or for options that could not be read. */
    clear() {
      picked.clear();
      search.value = "";
      card.hidden = true;
      card.open = true;
    },
  };
}
