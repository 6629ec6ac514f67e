// A report: the row for each series, and one series in full.

import { html, prose } from "./dom.js";
import * as format from "./format.js";
import { cell, entry, findingList, pickableRow, section, table, warningList } from "./parts.js";
import { seriesChart } from "./series-chart.js";

const ORDERS = ["stationary", "difference once", "difference twice"];
const DRIFTS = { constant: "no drift", linear: "drift" };
const NULLS = { kpss: "stationary", mw: "no break" };

const pValue = (p, { level }) => format.pValue({ p_value: p, level });

function trend({ trend: kind, order, breaks }) {
  const words = (order === 1 && DRIFTS[kind]) || kind;
  return [words, ...breaks.map(({ position, label }) => label ?? position)].join(", ");
}

function figures(result, many) {
  const error = `standard error ${format.number(result.standard_error, 2)}`;
  const adjusted = many && `${pValue(result.adjusted_p_value, result)} adjusted for the number of series`;
  return html(
    "dl",
    { class: "figures" },
    entry("Order", result.order, ORDERS[result.order], "value"),
    entry("Unit root: p-value", pValue(result.p_value, result), adjusted || error, "value"),
    entry("In the difference", pValue(result.difference_p_value, result), "p-value", "value"),
    entry("Observations", format.count(result.n), null, "value"),
  );
}

function tests(result) {
  const row = ({ family, on, statistic, p_value: p, lags }) => [
    html("th", { scope: "row" }, family),
    [on, NULLS[family] ?? "unit root", lags ?? "", format.digits(statistic)].map((text) => cell(text)),
    html("td", { class: p <= result.level && "rejected" }, pValue(p, result)),
  ];
  const hint =
    "The least of several p-values is too small, so report those above: each allows for all of its unit-root tests.";
  return section(
    "The tests behind it",
    html("div", { class: "whole" }, table("Tests", ["Test", "On", "Null", "Lags", "Statistic", "p-value"], result.tests.map(row))),
    html("p", { class: "hint" }, `${hint} From a ${format.source(result.source)}.`),
  );
}

export function reportView({ name, result, error }, many) {
  const heading = html("h2", {}, name);
  if (error) return [heading, html("p", { class: "error" }, prose(error.detail))];
  return [
    heading,
    html("p", { class: "verdict" }, prose(result.conclusion)),
    figures(result, many),
    warningList(result.warnings),
    seriesChart({ plot: result.plot, details: result, findings: result.findings }),
    findingList(result.findings),
    tests(result),
  ];
}

/** Calls `onPick(item)` when the user picks a series. */
export function reportSummary(items, picked, onPick) {
  const headings = ["Series", "Order", "p-value", "Adjusted", "Trend"];
  const cells = (result) =>
    [result.order, pValue(result.p_value, result), pValue(result.adjusted_p_value, result), trend(result)].map((text) => cell(text));
  const counts = ORDERS.map((words, order) => [items.filter(({ result }) => result?.order === order).length, words]);
  counts.push([items.filter(({ error }) => error).length, "not tested"]);
  const tally = counts.filter(([count]) => count).map(([count, words]) => `${words}: ${format.count(count)}`);
  const rows = items.map((item) => pickableRow(item, picked, onPick, cells, headings.length - 1));
  return section(
    `${format.count(items.length)} series`,
    html("p", { class: "hint" }, `Of these, ${tally.join("; ")}. Pick one to read its conclusion.`),
    table("Results by series", headings, rows, { focusable: false }),
  );
}
