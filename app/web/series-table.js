// A table with a row for each series, which can be searched, and sorted by any column.

import { fill, html } from "./dom.js";
import { count } from "./format.js";
import { scrolling } from "./parts.js";

/** A panel may have thousands of series, and drawing them all at each keystroke would be slow. */
const FIRST_ROWS = 200;
const WORTH_A_SEARCH = 12;
/** What a press on a heading changes its order to. The third press brings back the file's order. */
const NEXT_ORDER = { none: "ascending", ascending: "descending", descending: "none" };

const collator = new Intl.Collator("en", { numeric: true });
const compare = (a, b) => (typeof a === "number" ? a - b : collator.compare(a, b));

/** In either direction, series without a value come after the others, and those with an error come last. */
function sorted(items, key, order) {
  const sign = order === "ascending" ? 1 : -1;
  const keyed = items.filter(({ error }) => !error).map((item) => [key(item), item]);
  const valued = keyed.filter(([value]) => value != null).sort(([a], [b]) => sign * compare(a, b));
  const others = keyed.filter(([value]) => value == null);
  return [...[...valued, ...others].map(([, item]) => item), ...items.filter(({ error }) => error)];
}

/**
 * Each column has a `title`, a `key(item)` to sort by, and perhaps a `style`. `cells(item)` makes a row, and
 * `words(item)` is the text that a search looks in. `show(items)` on the answer puts the series in.
 */
export function seriesTable({ name, columns, cells, searchLabel, rowsAre = "series", words = (item) => item.name }) {
  let items = [];
  let [sortedBy, order, most] = [null, "none", FIRST_ROWS];

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const found = items.filter((item) => words(item).toLowerCase().includes(wanted));
    const rows = order === "none" ? found : sorted(found, sortedBy.key, order);
    fill(
      body,
      rows.slice(0, most).map((item) => html("tr", {}, cells(item))),
    );
    columns.forEach((column, i) => (headings[i].ariaSort = column === sortedBy && order !== "none" ? order : null));
    const matches =
      wanted && `${found.length ? count(found.length) : "None"} of the ${count(items.length)} ${rowsAre} match.`;
    tally.textContent = [matches, found.length > most && `The first ${most} are shown.`].filter(Boolean).join(" ");
    showAll.hidden = found.length <= most;
    searchField.hidden = items.length <= WORTH_A_SEARCH && !wanted;
  }

  function drawFromTheTop() {
    draw();
    region.scrollTop = 0;
  }

  function heading(column) {
    function onclick() {
      order = NEXT_ORDER[column === sortedBy ? order : "none"];
      sortedBy = column;
      drawFromTheTop();
    }
    const button = html("button", { type: "button", title: "Sort by this column", onclick }, column.title);
    return html("th", { scope: "col", class: column.style }, button);
  }

  function drawAll() {
    most = Infinity;
    draw();
  }

  const search = html("input", { type: "search", autocomplete: "off", oninput: drawFromTheTop });
  const searchField = html("label", { class: "field search" }, searchLabel, search);
  const [headings, body] = [columns.map(heading), html("tbody")];
  const region = scrolling(name, headings, body, { focusable: false, narrow: "folding" });
  const tally = html("span", { class: "hint", role: "status" });
  const showAll = html("button", { type: "button", onclick: drawAll }, "Show all");

  return {
    element: html("div", { class: "stack" }, searchField, region, html("div", { class: "row" }, tally, showAll)),
    show(next) {
      items = next;
      draw();
    },
    reset() {
      search.value = "";
      [sortedBy, order, most] = [null, "none", FIRST_ROWS];
    },
  };
}
