// The answer of a test on several series: one system in full, and a row for each group of a panel.

import { densityChart } from "./density-chart.js";
import { html, prose } from "./dom.js";
import * as format from "./format.js";
import { cell, entry, findingList, section, table, warningList } from "./parts.js";
import { resultsTable } from "./results-table.js";
import { valueTitle } from "./series-chart.js";
import { systemCharts } from "./system-charts.js";
import { figures } from "./test-result.js";

const BOUNDS_TESTS = { f: "F, all levels", t: "t, dependent", f_regressors: "F, regressors" };
const VERDICTS = {
  level_relation: "long-run relation",
  no_level_relation: "no relation shown",
  no_adjustment: "degenerate: no adjustment",
  stationary_alone: "degenerate: stationary alone",
};
/** By case: the terms whose share in the relation the model does not estimate. */
const FREE_TERMS = { 3: ", up to a constant", 4: ", up to a constant", 5: ", up to a linear trend" };
/** Details that are one value or a few, and have no table of their own. */
const PLAIN_DETAILS = ["breaks", "bandwidth", "orders", "adjustment"];
const MOST_ON_A_PHONE = 4;

function isFound({ details, names, reject }) {
  if (details.tests) return details.rank > 0 && details.rank < names.length;
  return details.verdict ? details.verdict === "level_relation" : reject;
}

function finding({ details, reject }) {
  if (details.tests) return `rank ${details.rank}`;
  if (details.verdict) return VERDICTS[details.verdict] ?? details.verdict;
  return reject ? "cointegrated" : "no relation shown";
}

/** Johansen's tests by rank, or the three bounds tests. The other families have one statistic, and give none. */
function statistics({ details }) {
  if (details.verdict) return Object.entries(BOUNDS_TESTS).map(([key, name]) => ({ ...details[key], name }));
  return (details.tests ?? []).map((test, i) => ({ ...test, name: `rank ${i}`, eigenvalue: details.eigenvalues[i] }));
}

function grid(name, headings, rows) {
  const narrow = headings.length > MOST_ON_A_PHONE && "labelled";
  return html("div", { class: "whole" }, table(name, headings, rows, { narrow }));
}

function testsTable(result) {
  const { level, source, details } = result;
  const byBounds = details.verdict && source.method !== "bootstrap";
  const numbers = [
    details.tests && ["Eigenvalue", "eigenvalue"],
    ["Statistic", "statistic"],
    details.verdict && ["I(0) bound", "lower_critical_value"],
    details.verdict && ["I(1) bound", "upper_critical_value"],
    !byBounds && [`${format.percent(level)} value`, "critical_value"],
  ].filter(Boolean);
  const verdict = (test) => (test.reject ? "yes" : byBounds && test.lower_p_value <= level ? "undecided" : "no");
  const rows = statistics(result).map((test) => [
    cell(test.name),
    numbers.map(([, field]) => cell(format.digits(test[field]))),
    cell(format.pValue({ ...test, level })),
    html("td", { class: test.reject && "rejected" }, verdict(test)),
  ]);
  const decides = byBounds ? "Each p-value is that of the I(1) bound." : "The bootstrap gives the value that decides.";
  const note = details.tests
    ? "The rank is the number of long-run relations. It is the first one that is not rejected."
    : `A long-run relation needs all three tests to reject. The ${format.percent(level)} bounds are for Gaussian ` +
      `errors, and regressors that are all I(0) or all I(1). ${decides}`;
  return section(
    details.tests ? "The test of each rank" : "The three bounds tests",
    grid("Tests", ["Test", ...numbers.map(([title]) => title), "p-value", "Rejected"], rows),
    html("p", { class: "hint" }, note),
  );
}

/** The coefficients as [heading, values by term] pairs. */
function relations({ details }) {
  if (details.vectors) return details.vectors.slice(0, details.rank).map((own, i) => [`Vector ${i + 1}`, own]);
  if (!details.breaks) return [["Coefficient", details.long_run ?? details.coefficients]];
  const date = format.shortened(details.breaks[0].label ?? `position ${details.breaks[0].position}`, 19);
  return [
    [`Up to ${date}`, details.coefficients],
    [`After ${date}`, details.coefficients_after],
  ];
}

function relationTable(result, options) {
  const columns = relations(result);
  // An object would put names such as "2020" first, so the series take their order from `names`.
  const known = Object.keys(columns[0][1]);
  const terms = [...new Set([...result.names, ...known])].filter((term) => known.includes(term));
  const rows = terms.map((term) => [
    html("td", { class: "term" }, term),
    columns.map(([, own]) => cell(own[term] == null ? "too large" : format.digits(own[term]))),
  ]);
  const note = result.details.vectors
    ? "Each vector weights the series so that their sum is stationary"
    : "In the long run the dependent series equals the weighted sum of these terms";
  const transformed = options.transform && ` Each series is taken as its ${valueTitle(options)}.`;
  return section(
    "The long-run relation",
    grid("Coefficients", ["Term", ...columns.map(([title]) => title)], rows),
    html("p", { class: "hint" }, note, FREE_TERMS[result.parameters.case], ".", transformed),
  );
}

function facts(result, described) {
  const { details, parameters, first_label: first, last_label: last } = result;
  const implied = ["n", "regressors", "trends", "bandwidth", ...(details.orders ? ["form", "bound", "order"] : [])];
  const chosen = Object.keys(parameters).filter((name) => !implied.includes(name));
  const gaussian =
    result.gaussian_p_value != null && `With Gaussian errors it would be ${format.gaussianPValue(result)}.`;
  return html(
    "dl",
    { class: "facts" },
    entry("Series", result.names.join(", "), "The first is the dependent one."),
    entry("Sample", `${format.count(result.n)} observations${first && last ? `, ${first} to ${last}` : ""}`),
    result.lags != null && entry("Lagged differences", String(result.lags)),
    PLAIN_DETAILS.filter((name) => name in details).map((name) =>
      entry(name, format.plain(details[name]), described[name]?.description),
    ),
    entry("Null hypothesis", result.null_hypothesis),
    entry("Alternative", result.alternative_hypothesis),
    entry("Parameters", format.settings(chosen, parameters)),
    entry(statistics(result).length ? "First p-value from" : "p-value from", format.source(result.source), gaussian),
  );
}

/** The arguments are as for `resultView`. */
export function systemView({ name, result, error }, family, described, options) {
  const heading = html("div", {}, html("h2", {}, name), html("p", { class: "hint" }, family.title));
  if (error) return [heading, html("p", { class: "error" }, prose(error.detail))];
  const [about, found, [first]] = [{ name, test: family, options }, isFound(result), statistics(result)];
  return [
    heading,
    html("p", { class: found ? "verdict rejected" : "verdict" }, result.conclusion),
    first ? testsTable(result) : figures(result),
    warningList(result.warnings),
    found && relationTable(result, options),
    result.plot
      ? [systemCharts(result, found, about), densityChart(result, about, first?.name)]
      : html("p", { class: "hint pending" }, "Loading the charts…"),
    findingList(result.findings),
    section("Details", facts(result, described)),
  ];
}

const COLUMNS = [
  { title: "Statistic", key: ({ statistic }) => statistic, text: ({ statistic }) => format.digits(statistic) },
  { title: "p-value", key: (result) => result.p_value, text: format.pValue },
  { title: "Finding", key: finding, text: finding, style: (result) => isFound(result) && "rejected" },
];

/** Calls `onPick(item)` when the user picks a group. */
export function groupsView(answer, picked, onPick) {
  const results = answer.results.map(({ result }) => result).filter(Boolean);
  const [found, failed] = [results.filter(isFound).length, answer.results.length - results.length];
  const failures = failed ? `, and ${format.count(failed)} could not be tested` : "";
  const tally = `A long-run relation is found in ${found ? format.count(found) : "none"}${failures}.`;
  const [first] = results.flatMap(statistics);
  const note = first && `The statistic and the p-value are those of the first test: ${first.name}.`;
  return resultsTable({ answer, picked, onPick, columns: COLUMNS, tally, note, rowsAre: ["group", "groups"] });
}
