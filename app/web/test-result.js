// A test's answer: the row for each series, and one series in full.

import { densityChart } from "./density-chart.js";
import { html, prose } from "./dom.js";
import * as format from "./format.js";
import { cell, entry, findingList, section, table, warningList } from "./parts.js";
import { resultsTable } from "./results-table.js";
import { seriesChart } from "./series-chart.js";

export function figures(result) {
  const { value: critical } = result.critical_values.find(({ level }) => level === result.level);
  const error = `standard error ${format.number(result.standard_error, 2)}`;
  const exact = html("data", { value: result.statistic, title: result.statistic }, format.digits(result.statistic, 5));
  const side = result.tail === "left" ? "rejects below it" : "rejects above it";
  const lags = result.lags != null && `${result.lags} ${result.lags === 1 ? "lag" : "lags"}`;
  return html(
    "dl",
    { class: "figures" },
    entry("Statistic", exact, null, "value"),
    entry("p-value", format.pValue(result), result.p_value_bound ? `a bound; ${error}` : error, "value"),
    entry(`${format.percent(result.level)} critical value`, format.digits(critical), side, "value"),
    entry("Observations", format.count(result.n), lags, "value"),
  );
}

function findings(result) {
  const answered = result.source.method === "bootstrap" && result.gaussian_p_value != null;
  const note = `The p-value is from a bootstrap. With independent Gaussian errors it would be ${format.gaussianPValue(result)}.`;
  return findingList(result.findings, answered && html("p", { class: "hint" }, note));
}

function criticalValues({ critical_values: values }) {
  const rows = values.map(({ level, value, standard_error: error }) =>
    [format.percent(level), format.digits(value), format.digits(error, 2)].map((text) => cell(text)),
  );
  return table("Critical values", ["Level", "Value", "Standard error"], rows, { focusable: false });
}

function details(result, described) {
  const own = Object.entries(result.details ?? {}).filter(([, value]) => value !== null).map(([name, value]) =>
    entry(format.symbol(name), format.plain(value), described[name]?.description),
  );
  return html(
    "dl",
    { class: "facts" },
    own,
    entry("Null hypothesis", result.null_hypothesis),
    entry("Alternative", result.alternative_hypothesis),
    entry("Parameters", format.settings(Object.keys(result.parameters), result.parameters)),
    entry("p-value from", format.source(result.source)),
  );
}

/**
 * `described` is the schema of the details, and `options` are the request's. The charts are left out until the
 * result has its `plot`.
 */
export function resultView({ name, result, error }, family, described, options) {
  const heading = html("div", {}, html("h2", {}, name), html("p", { class: "hint" }, family.title));
  if (error) return [heading, html("p", { class: "error" }, prose(error.detail))];
  const about = { name, test: family, options };
  return [
    heading,
    html("p", { class: result.reject ? "verdict rejected" : "verdict" }, result.conclusion),
    figures(result),
    warningList(result.warnings),
    findings(result),
    result.plot
      ? [seriesChart(result, about), densityChart(result, about)]
      : html("p", { class: "hint pending" }, "Loading the charts…"),
    html(
      "div",
      { class: "pair" },
      section("Critical values", criticalValues(result)),
      section("Details", details(result, described)),
    ),
  ];
}

const COLUMNS = [
  { title: "Statistic", key: ({ statistic }) => statistic, text: ({ statistic }) => format.digits(statistic) },
  { title: "p-value", key: (result) => result.p_value, text: format.pValue },
  {
    title: "Rejected",
    key: ({ reject }) => Number(reject),
    text: ({ reject }) => (reject ? "yes" : "no"),
    style: ({ reject }) => reject && "rejected",
  },
];

/** Calls `onPick(item)` when the user picks a series. */
export function summaryView(answer, picked, onPick) {
  const rejected = answer.results.filter(({ result }) => result?.reject).length;
  const failed = answer.results.filter(({ error }) => error).length;
  const failures = failed ? `, and ${format.count(failed)} could not be tested` : "";
  const tally = `The null hypothesis is rejected for ${rejected ? format.count(rejected) : "none"}${failures}.`;
  return resultsTable({ answer, picked, onPick, columns: COLUMNS, tally });
}
