// The null density, with the rejection region shaded and the statistic marked.

import { axes, figure, label, pathOf } from "./chart.js";
import { between, densityCurve } from "./density.js";
import { html, svg } from "./dom.js";
import { count, digits, percent } from "./format.js";
import { extent, linearTicks, logTicks, padded } from "./scale.js";

/** How far the axis stretches to reach the statistic, as a share of its length. */
const STRETCH = 0.4;
/** How much longer than the rejection side the other side of the peak may be drawn. */
const LONGEST_TAIL = 4;

function isPositiveAndSkewed(quantiles) {
  const [least, median, most] = [0, quantiles.length >> 1, -1].map((i) => quantiles.at(i)?.x);
  return least >= 0 && most - median > 2 * (median - least);
}

function domainOf(curve, critical, statistic, tail) {
  const [peak] = curve.reduce((best, point) => (point[1] > best[1] ? point : best));
  let [low, high] = extent([curve[0][0], curve.at(-1)[0], critical]);
  if (tail === "right") low = Math.max(low, peak - LONGEST_TAIL * (high - peak));
  else high = Math.min(high, peak + LONGEST_TAIL * (peak - low));
  const reach = STRETCH * (high - low);
  const near = statistic > low - reach && statistic < high + reach;
  return padded(extent(near ? [low, high, statistic] : [low, high]), 0.04);
}

/** The second argument names the series and its test. `which` names the statistic, if the test has several. */
export function densityChart(
  { plot, tail, level, statistic, critical_values: criticalValues, source },
  { name, test },
  which,
) {
  if (!plot.null_quantiles) {
    const why =
      "This series shared the work budget with the others. To see its null distribution, tick it under “series read” and test it alone.";
    return html("p", { class: "hint" }, why);
  }
  const quantiles = plot.null_quantiles
    .map((entry) => ({ p: tail === "left" ? entry.level : 1 - entry.level, x: entry.value }))
    .sort((a, b) => a.p - b.p);
  const onLogs = isPositiveAndSkewed(quantiles);
  const place = onLogs ? Math.log10 : (value) => value;
  // A value that underflowed to 0 has no place on a log axis.
  const placed = quantiles.map(({ p, x }) => ({ p, x: place(x) })).filter(({ x }) => Number.isFinite(x));
  const whole = densityCurve(placed, source.replications);
  const { value: critical } = criticalValues.find((entry) => entry.level === level);
  const [edge, observed] = [place(critical), place(statistic)];
  if (whole.length < 2 || !Number.isFinite(edge)) {
    return html("p", { class: "hint" }, "The null distribution has too few distinct quantiles to plot.");
  }

  const xDomain = domainOf(whole, edge, observed, tail);
  const [low, high] = xDomain;
  const curve = between(whole, low, high);
  const region = tail === "left" ? [low, edge] : [edge, high];
  const shown = `statistic ${digits(statistic)}`;
  const offScale = observed < low || observed > high;
  const note = observed < low ? `← ${shown}, off the scale` : offScale ? `${shown}, off the scale →` : shown;

  function draw(width, height) {
    const yDomain = [0, 1.05 * extent(curve.map(([, density]) => density))[1]];
    const { x, y, top, bottom, marks } = axes({
      width,
      height,
      xDomain,
      yDomain,
      xTicks: (room) => (onLogs ? logTicks : linearTicks)(xDomain, Math.max(6, room / 60)),
      yTicks: linearTicks(yDomain, 5),
      yTitle: "density",
      xTitle: onLogs ? "statistic (log scale)" : "statistic",
      top: 20,
    });
    const trace = (points) => pathOf(points.map(([at, density]) => [x(at), y(density)]));
    const area = (points, style) =>
      points.length > 0 &&
      svg("path", { class: style, d: trace([[points[0][0], 0], ...points, [points.at(-1)[0], 0]]) + "Z" });
    const [from, to] = region.map(x);
    const at = x(Math.max(low, Math.min(observed, high)));
    return [
      svg("rect", { class: "rejection-band", x: from, width: to - from, y: top, height: bottom - top }),
      area(curve, "density"),
      area(between(curve, ...region), "rejection"),
      marks,
      svg("path", { class: "line", d: trace(curve) }),
      svg("line", { class: `line statistic${offScale ? " dash-2" : ""}`, x1: at, x2: at, y1: top - 2, y2: bottom }),
      label(note, at, 12, width, "note"),
    ];
  }

  const rejects = `${tail === "left" ? "below" : "above"} ${digits(critical)}`;
  const drawn = source.method === "bootstrap" || source.method === "simulation";
  return figure({
    name: "density",
    title: `The statistic and its null distribution${which ? ` (${which})` : ""}`,
    subject: `${name}. ${test.title}.`,
    stem: `${name}-${test.name}`,
    description: `Null density. The test rejects ${rejects}; ${note}.`,
    height: 240,
    draw,
    keys: [
      {
        style: "line",
        text: onLogs ? "density of log₁₀ of the statistic under the null" : "density under the null hypothesis",
      },
      { shape: "bar", style: `line statistic${offScale ? " dash-2" : ""}`, text: "the statistic of these data" },
      { shape: "area", style: "rejection-band", text: `rejection region: ${rejects}` },
      { shape: "area", style: "rejection", text: `its probability under the null: ${percent(level)}` },
    ],
    note: drawn && `The curve is smoothed from ${count(source.replications)} ${source.method} draws.`,
  });
}
