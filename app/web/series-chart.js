// The series, with its fitted trend, break dates and outliers.

import { CHARACTER_WIDTH, axes, figure, label, pathOf } from "./chart.js";
import { svg } from "./dom.js";
import { count } from "./format.js";
import { extent, linearTicks, padded, ticks } from "./scale.js";

const LONGEST_LABEL = 19;

const shortened = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);

/** The indices worth drawing: all of a short series, and the extremes in each pixel of a long one. */
function visible(values, pixels) {
  const size = Math.floor(values.length / pixels);
  if (size < 3) return [...values.keys()];
  const kept = [0];
  for (let start = 0; start < values.length; start += size) {
    const part = values.slice(start, start + size);
    kept.push(...extent(part).map((value) => start + part.indexOf(value)).sort((a, b) => a - b));
  }
  return [...kept, values.length - 1];
}

function timeTicks({ series, labels }, positions, width) {
  if (!labels) return linearTicks([positions[0], positions.at(-1)], width / 70, 1);
  const room = 1.5 * CHARACTER_WIDTH * extent(labels.map((text) => shortened(text).length))[1] + 16;
  const { values } = ticks(0, series.length - 1, Math.max(1, (width - 50) / room), 1);
  return values.map((index) => ({ at: positions[index], text: shortened(labels[index]) }));
}

export function seriesChart({ plot, details, findings }) {
  const { series, trend, first_position: first } = plot;
  const positions = plot.positions ?? series.map((_, index) => first + index);
  const outliers = findings.filter(({ code }) => code === "outlier");
  const breaks = details?.breaks ?? [];
  const dates = breaks.map((entry) => entry.label ?? String(entry.position));
  const yDomain = padded(extent(series.concat(trend ?? [])));

  function draw(width, height) {
    const { x, y, bottom, marks } = axes({
      width,
      height,
      xDomain: [first, positions.at(-1)],
      yDomain,
      xTicks: timeTicks(plot, positions, width),
      yTicks: linearTicks(yDomain, 6),
      xTitle: plot.labels ? null : "observation",
      top: 8 + 14 * breaks.length,
    });
    const line = (values, style) =>
      svg("path", { class: style, d: pathOf(visible(values, width).map((i) => [x(positions[i]), y(values[i])])) });
    // Each date has a row of its own, so that close ones do not overlap.
    const row = (i) => 12 + 14 * i;
    return [
      marks,
      line(series, "line series"),
      trend && line(trend, "line trend"),
      breaks.map(({ position }, i) =>
        svg("line", { class: "line break", x1: x(position), x2: x(position), y1: row(i) + 4, y2: bottom }),
      ),
      outliers.map(({ position, message }) =>
        svg(
          "circle",
          { class: "outlier", cx: x(position), cy: y(series[positions.indexOf(position)]), r: 5 },
          svg("title", {}, message),
        ),
      ),
      breaks.map(({ position }, i) => label(shortened(dates[i]), x(position), row(i), width, "note")),
    ];
  }

  const broken = breaks.length ? `, with a break after ${dates.join(" and ")}` : "";
  const marked = outliers.map((entry) => entry.label ?? String(entry.position)).join(", ");
  return figure({
    name: "series",
    title: trend ? "The series and its fitted trend" : "The series",
    description: `Line chart of ${count(series.length)} values${broken}${marked && `, and outliers at ${marked}`}.`,
    height: 250,
    draw,
    keys: [
      trend && ["line", "series"],
      trend && ["line trend", "fitted trend"],
      breaks.length && ["line break", "estimated break: the last date before it"],
      outliers.length && ["outlier", `outlier: ${shortened(marked)}`],
    ],
  });
}
