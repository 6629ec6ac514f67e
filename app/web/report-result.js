// A report: the row for each series, and one series in full.

import { html, prose } from "./dom.js";
import * as format from "./format.js";
import { cell, entry, findingList, pickableRow, section, table, warningList } from "./parts.js";
import { seriesChart } from "./series-chart.js";

const ORDERS = ["stationary", "difference once", "difference twice"];
const DRIFTS = { constant: "no drift", linear: "drift" };
const NULLS = { kpss: "stationary", mw: "no break" };

const pValue = (owner, name, { level }) => format.pValue({ p_value: owner[name], p_value_bound: owner[`${name}_bound`], level });
const headline = (result, name) => pValue(result, name, result);

function trend({ trend: kind, order, breaks }) {
  const words = (order === 1 && DRIFTS[kind]) || kind;
  return [words, ...breaks.map(({ position, label }) => label ?? position)].join(", ");
}

function figures(result, many) {
  const error = `standard error ${format.number(result.standard_error, 2)}`;
  const adjusted = many && `${headline(result, "adjusted_p_value")} adjusted for the number of series`;
  return html(
    "dl",
    { class: "figures" },
    entry("Order", result.order, ORDERS[result.order], "value"),
    entry("Unit root: p-value", headline(result, "p_value"), adjusted || error, "value"),
    entry("In the difference", headline(result, "difference_p_value"), "p-value", "value"),
    entry("Log odds", format.number(result.log_odds, 2), "on a stationary level", "value"),
    entry("Observations", format.count(result.n), null, "value"),
  );
}

function tests(result) {
  const row = (test) => [
    html("th", { scope: "row" }, test.family),
    [test.on, NULLS[test.family] ?? "unit root", test.lags ?? "", format.digits(test.statistic)].map((text) => cell(text)),
    html("td", { class: test.p_value <= result.level && "rejected" }, pValue(test, "p_value", result)),
    cell(test.gaussian_p_value == null ? "" : format.gaussianPValue({ ...test, level: result.level })),
  ];
  const headings = ["Test", "On", "Null", "Lags", "Statistic", "p-value", "By the table"];
  const hint =
    "The least of several p-values is too small, so report those above: each allows for the tests behind it. " +
    "The last column assumes independent Gaussian errors, as other packages do.";
  return section(
    "The tests behind it",
    html("div", { class: "whole" }, table("Tests", headings, result.tests.map(row))),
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
    [result.order, headline(result, "p_value"), headline(result, "adjusted_p_value"), trend(result)].map((text) => cell(text));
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
