// A test's answer: the row for each series, and one series in full.

import { densityChart } from "./density-chart.js";
import { html, prose } from "./dom.js";
import * as format from "./format.js";
import { cell, entry, findingList, pickableRow, section, table, warningList } from "./parts.js";
import { seriesChart } from "./series-chart.js";

function figures(result) {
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

const breakDate = ({ position, label }) => (label ? `${label} (position ${position})` : `position ${position}`);

function details(result, described) {
  const own = Object.entries(result.details ?? {}).map(([name, value]) => {
    const text = name === "breaks" ? value.map(breakDate).join(", ") || "none" : format.plain(value);
    return entry(format.symbol(name), text, described[name]?.description);
  });
  return html(
    "dl",
    { class: "facts" },
    own,
    entry("Null", result.null_hypothesis),
    entry("Alternative", result.alternative_hypothesis),
    entry("Parameters", format.settings(Object.keys(result.parameters), result.parameters)),
    entry("p-value from", format.source(result.source)),
  );
}

/** `described` is the schema of the details. The charts are left out until the result has its `plot`. */
export function resultView({ name, result, error }, family, described) {
  const heading = html("div", {}, html("h2", {}, name), html("p", { class: "hint" }, family.title));
  if (error) return [heading, html("p", { class: "error" }, prose(error.detail))];
  return [
    heading,
    html("p", { class: result.reject ? "verdict rejected" : "verdict" }, result.conclusion),
    figures(result),
    warningList(result.warnings),
    findings(result),
    result.plot ? [seriesChart(result), densityChart(result)] : html("p", { class: "hint pending" }, "Loading the charts…"),
    html(
      "div",
      { class: "pair" },
      section("Critical values", criticalValues(result)),
      section("Details", details(result, described)),
    ),
  ];
}

/** Calls `onPick(item)` when the user picks a series. */
export function summaryView(items, picked, onPick) {
  const cells = (result) => [
    cell(format.digits(result.statistic)),
    cell(format.pValue(result)),
    html("td", { class: result.reject && "rejected" }, result.reject ? "yes" : "no"),
  ];
  const row = (item) => pickableRow(item, picked, onPick, cells, 3);
  const rejected = items.filter(({ result }) => result?.reject).length;
  const failed = items.filter(({ error }) => error).length;
  const failures = failed ? `, and ${format.count(failed)} could not be tested` : "";
  return section(
    `${format.count(items.length)} series`,
    html("p", { class: "hint" }, `The null is rejected for ${rejected ? format.count(rejected) : "none"}${failures}. Pick one to plot it.`),
    table("Results by series", ["Series", "Statistic", "p-value", "Reject"], items.map(row), { focusable: false }),
  );
}
