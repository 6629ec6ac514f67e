// Lines against time, with break dates and outliers; and so a series with its fitted trend.

import { axes, figure, label, pathOf } from "./chart.js";
import { svg } from "./dom.js";
import { count, shortened } from "./format.js";
import { extent, linearTicks, padded } from "./scale.js";
import { timeAxis } from "./time-axis.js";

const LONGEST_LABEL = 19;
const TRANSFORMS = { log: "logarithm", diff: "first difference", "log-diff": "difference of the logarithm" };

/** The indices worth drawing: all of a short series, and the extremes in each pixel of a long one. */
function visible(values, pixels) {
  const size = Math.floor(values.length / pixels);
  if (size < 3) return [...values.keys()];
  const kept = [0];
  for (let start = 0; start < values.length; start += size) {
    const part = values.slice(start, start + size);
    kept.push(
      ...extent(part)
        .map((value) => start + part.indexOf(value))
        .sort((a, b) => a - b),
    );
  }
  return [...kept, values.length - 1];
}

export const valueTitle = ({ transform }) => TRANSFORMS[transform] ?? "value";

/**
 * `lines` against the dates of a result's plot, with its breaks. Each has `values`, a `style` and the legend's `text`.
 * `outliers` are findings to ring on the first line. The second argument names the series and its test.
 */
export function timeChart({ plot, details }, { name, test }, { lines, yTitle, outliers = [], ...chart }) {
  const first = plot.first_position;
  const positions = plot.positions ?? plot.series.map((_, index) => first + index);
  const breaks = details?.breaks ?? [];
  const dates = breaks.map((entry) => entry.label ?? String(entry.position));
  const time = timeAxis(plot.labels, positions);
  const yDomain = padded(extent(lines.flatMap(({ values }) => extent(values))));

  function draw(width, height) {
    const { x, y, bottom, marks } = axes({
      width,
      height,
      xDomain: [first, positions.at(-1)],
      yDomain,
      xTicks: time.ticks,
      yTicks: linearTicks(yDomain, 6),
      xTitle: time.title,
      yTitle,
      top: 8 + 14 * breaks.length,
    });
    const line = ({ values, style }) =>
      svg("path", { class: style, d: pathOf(visible(values, width).map((i) => [x(positions[i]), y(values[i])])) });
    // Each date has a row of its own, so that close ones do not overlap.
    const row = (i) => 12 + 14 * i;
    return [
      marks,
      lines.map(line),
      breaks.map(({ position }, i) =>
        svg("line", { class: "line break", x1: x(position), x2: x(position), y1: row(i) + 4, y2: bottom }),
      ),
      outliers.map(({ position, message }) =>
        svg(
          "circle",
          { class: "outlier", cx: x(position), cy: y(lines[0].values[positions.indexOf(position)]), r: 5 },
          svg("title", {}, message),
        ),
      ),
      breaks.map(({ position }, i) => label(shortened(dates[i], LONGEST_LABEL), x(position), row(i), width, "note")),
    ];
  }

  const broken = breaks.length ? `, with a break after ${dates.join(" and ")}` : "";
  const marked = outliers.map((entry) => entry.label ?? String(entry.position)).join(", ");
  return figure({
    subject: `${name}. ${test.title}.`,
    stem: `${name}-${test.name}`,
    description: `Line chart of ${count(positions.length)} values${broken}${marked && `, and outliers at ${marked}`}.`,
    height: 270,
    draw,
    keys: [
      ...lines.map(({ style, text }) => ({ style, text })),
      breaks.length && { style: "line break", text: "estimated break, at the last date before it" },
      outliers.length && { shape: "dot", style: "outlier", text: "outlier" },
    ],
    ...chart,
  });
}

/** `about` names the series and its test, and has the request's `options`. */
export function seriesChart(result, about) {
  const { series, trend } = result.plot;
  const { period } = about.options;
  return timeChart(result, about, {
    name: "series",
    title: trend ? "The series and its fitted trend" : "The series",
    yTitle: valueTitle(about.options),
    lines: [
      { values: series, style: "line series", text: "the series, as tested" },
      trend && { values: trend, style: "line trend", text: "fitted mean or trend" },
    ].filter(Boolean),
    outliers: result.findings.filter(({ code }) => code === "outlier"),
    note: period && `The seasonal means of period ${period} are removed.`,
  });
}
