// A grid of critical values, as a chart and a table.

import { html } from "./dom.js";
import * as format from "./format.js";
import { lookupChart } from "./lookup-chart.js";
import { cell, table, warningList } from "./parts.js";

const MOST_ON_A_PHONE = 5;

function gridTable(rows, names) {
  // The only numbers among a row's own members are the family's constants.
  const constants = Object.keys(rows[0]).filter((name) => rows.some((row) => typeof row[name] === "number"));
  const levels = rows[0].critical_values.map(({ level }) => format.percent(level));
  const cells = (row) => [
    names.map((name) => cell(format.parameter(name, row.parameters[name]))),
    constants.map((name) => cell(format.plain(row[name]))),
    row.critical_values.map(({ value, standard_error: error }) =>
      cell(format.digits(value), " ", html("span", { class: "hint" }, `(${format.digits(error, 2)})`)),
    ),
  ];
  const headings = [...names.map(format.symbol), ...constants, ...levels];
  return table("Critical values", headings, rows.map(cells), {
    narrow: headings.length > MOST_ON_A_PHONE && "labelled",
  });
}

function sides(rows) {
  if (rows.some(({ tail }) => tail !== rows[0].tail)) return "below the critical value for t, and above it otherwise";
  return `${rows[0].tail === "left" ? "below" : "above"} the critical value`;
}

/** `repeated` names the parameters that were given several values. */
export function gridView({ rows, warnings }, family, axis, repeated) {
  const names = [...new Set(rows.flatMap(({ parameters }) => Object.keys(parameters)))];
  const varies = (name) => name === axis || rows.some((row) => row.parameters[name] !== rows[0].parameters[name]);
  const fixed = names.filter((name) => !varies(name) && (name === "n" || rows[0].parameters[name] != null));
  const sources = [...new Set(rows.map(({ source }) => format.source(source)))].join("; ");
  const size = rows.length === 1 ? "1 row" : `${format.count(rows.length)} rows`;
  const rule = `The test rejects when its statistic is ${sides(rows)}.`;
  const setting = fixed.length > 0 ? `At ${format.settings(fixed, rows[0].parameters)}. ` : "";
  return [
    html("div", {}, html("h2", {}, family.title), html("p", { class: "hint" }, setting, rule)),
    warningList(warnings),
    lookupChart(
      rows,
      axis,
      repeated.filter((name) => name !== axis && names.includes(name)),
      { family, setting: setting + rule },
    ),
    html(
      "div",
      { class: "stack" },
      gridTable(rows, names.filter(varies)),
      html(
        "p",
        { class: "hint" },
        `${size}, and a column for each significance level, with Monte Carlo standard errors in brackets. Source: ${sources}.`,
      ),
    ),
  ];
}
