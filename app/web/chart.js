// What the charts share: a figure that is redrawn to its width, axes, labels and a legend.

import { fill, html, svg } from "./dom.js";
import { linear } from "./scale.js";

export const CHARACTER_WIDTH = 8;

export const pathOf = (points) =>
  points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(1)},${y.toFixed(1)}`).join("");

/** Text centred on x, but kept inside a chart of this width. */
export function label(text, x, y, width, className) {
  const half = (text.length * CHARACTER_WIDTH) / 2;
  const centre = Math.max(half, Math.min(x, width - half));
  return svg("text", { x: centre, y, "text-anchor": "middle", class: className }, text);
}

/** Scales, the edges of the plotting area, and the marks that draw the axes. */
export function axes({ width, height, xDomain, yDomain, xTicks, yTicks = [], xTitle, top = 10 }) {
  const left = 8 + CHARACTER_WIDTH * Math.max(0, ...yTicks.map(({ text }) => text.length));
  const right = width - 8;
  const bottom = height - (xTitle ? 44 : 24);
  const x = linear(xDomain, [left, right]);
  const y = linear(yDomain, [bottom, top]);
  const marks = [
    yTicks.map(({ at, text }) => [
      svg("line", { class: "grid", x1: left, x2: right, y1: y(at), y2: y(at) }),
      svg("text", { x: left - 6, y: y(at) + 4, "text-anchor": "end" }, text),
    ]),
    svg("line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom }),
    xTicks.map(({ at, text }) => [
      svg("line", { class: "axis", x1: x(at), x2: x(at), y1: bottom, y2: bottom + 4 }),
      label(text, x(at), bottom + 18, width),
    ]),
    xTitle && label(xTitle, (left + right) / 2, height - 6, width),
  ];
  return { x, y, left, right, top, bottom, marks };
}

function legend(entries) {
  const mark = (style) =>
    style === "outlier" ? svg("circle", { class: style, cx: 12, cy: 5, r: 4 }) : svg("line", { class: style, x2: 24, y1: 5, y2: 5 });
  const swatch = (style) => svg("svg", { width: 24, height: 10, "aria-hidden": "true" }, mark(style));
  const items = entries.filter(Boolean).map(([style, text]) => html("li", {}, swatch(style), text));
  return html("ul", { class: "legend" }, items);
}

/** `draw(width, height)` returns the marks. `keys` are [class, text] pairs for the legend. */
export function figure({ name, title, description, height, draw, keys, note }) {
  const canvas = svg("svg", { role: "img", "aria-label": description, width: "100%", height });
  const holder = html("div", { class: "chart" }, canvas);
  const observer = new ResizeObserver(() => {
    if (!holder.isConnected) observer.disconnect();
    else if (holder.clientWidth) fill(canvas, draw(holder.clientWidth, height));
  });
  observer.observe(holder);
  return html(
    "figure",
    { class: "stack", "data-chart": name },
    html("figcaption", {}, title),
    holder,
    keys.filter(Boolean).length > 0 && legend(keys),
    note && html("p", { class: "hint" }, note),
  );
}
