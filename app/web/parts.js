// Pieces that several kinds of answer use.

import { html, prose } from "./dom.js";

export const warningList = (warnings) =>
  warnings.length > 0 &&
  html("ul", { class: "warnings", "aria-label": "Warnings" }, warnings.map(({ message }) => html("li", {}, prose(message))));

/** `rows` hold cells. A wide or long table scrolls by itself, and takes the focus unless it has controls. */
export function table(name, headings, rows, { focusable = true } = {}) {
  const head = html("thead", {}, html("tr", {}, headings.map((text) => html("th", { scope: "col" }, text))));
  const body = html("tbody", {}, rows.map((cells) => html("tr", {}, cells)));
  const attributes = { class: "scroll", role: "region", "aria-label": name, tabindex: focusable && "0" };
  return html("div", attributes, html("table", {}, head, body));
}

export const cell = (...content) => html("td", {}, content);

export const section = (title, ...content) => html("div", { class: "stack" }, html("h3", {}, title), content);

export const entry = (term, value, note, style) =>
  html(
    "div",
    {},
    html("dt", {}, term),
    html("dd", { class: style }, value),
    note && html("dd", { class: "hint" }, prose(note)),
  );

export const findingList = (findings, note) =>
  findings.length > 0 &&
  section(
    "What the screen found in the errors",
    html("ul", { class: "findings", "aria-label": "Findings" }, findings.map(({ message }) => html("li", {}, message))),
    note,
  );

/** A series' name with a radio button; then `cells(result)`, or its error across as many `columns`. */
export function pickableRow(item, picked, onPick, cells, columns) {
  const { name, result, error } = item;
  const radio = html("input", { type: "radio", name: "series", checked: item === picked, onchange: () => onPick(item) });
  const head = html("th", { scope: "row" }, html("label", { title: name }, radio, html("span", {}, name)));
  return [head, error ? html("td", { class: "words", colspan: columns }, prose(error.detail)) : cells(result)];
}
