// Pieces that both kinds of answer use.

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
