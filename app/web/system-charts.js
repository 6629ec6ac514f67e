// The charts of a test on several series: the fitted relation, the gap from it, and all the series together.

import { shortened } from "./format.js";
import { extent } from "./scale.js";
import { timeChart, valueTitle } from "./series-chart.js";

const HUES = 6;
const LONGEST_NAME = 40;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function standardised(values) {
  const largest = Math.max(...extent(values).map(Math.abs)); // divided out first, or the squares could overflow
  const scaled = values.map((value) => value / largest);
  const centre = mean(scaled);
  const spread = Math.sqrt(mean(scaled.map((value) => (value - centre) ** 2)));
  return scaled.map((value) => (value - centre) / spread);
}

/** `isFound` says whether the test found a long-run relation. `about` is as for `seriesChart`. */
export function systemCharts(result, isFound, about) {
  const { plot, names, details } = result;
  const dependent = shortened(names[0], LONGEST_NAME);
  const fit = details.vectors ? "fit of the first vector" : isFound ? "long-run relation" : "fit, perhaps spurious";
  const together = names.map((name, i) => ({
    values: standardised(i ? plot.others[name] : plot.series),
    style: `line hue-${i % HUES} dash-${Math.floor(i / HUES)}`,
    text: shortened(name, LONGEST_NAME),
  }));
  return [
    plot.trend && [
      timeChart(result, about, {
        name: "relation",
        title: "The dependent series and its fitted relation",
        yTitle: valueTitle(about.options),
        lines: [
          { values: plot.series, style: "line series", text: dependent },
          { values: plot.trend, style: "line trend", text: fit },
        ],
      }),
      timeChart(result, about, {
        name: "gap",
        title: "The gap from the fitted relation",
        yTitle: "gap",
        height: 200,
        lines: [
          {
            values: plot.series.map((value, i) => value - plot.trend[i]),
            style: "line series",
            text: `${dependent} less its fit`,
          },
        ],
        note: "If the relation holds, the gap keeps returning to zero.",
      }),
    ],
    timeChart(result, about, { name: "together", title: "All the series", yTitle: "standardised", lines: together }),
  ];
}
