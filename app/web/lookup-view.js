// The "Critical values" view: asks the family's table route for a grid.

import { activity, reveal } from "./activity.js";
import { getJson } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { exportView } from "./export.js";
import { familyPicker } from "./family-picker.js";
import { Fields } from "./fields.js";
import { count, symbol } from "./format.js";
import { gridView } from "./lookup-result.js";
import { isContinuous, sweep } from "./values.js";

export function startLookupView(schema, families) {
  const [axis, panel] = [byId("axis"), byId("lookup-result")];
  const fields = new Fields(byId("lookup-fields"), "lookup");
  const run = activity("lookup", (problem) => fields.blame(problem.field));
  let family, path, parameters;

  async function lookUp(signal) {
    fields.blame(null);
    fill(panel);
    const pairs = fields.pairs();
    const given = pairs.map(([name]) => name);
    const repeated = [...new Set(given.filter((name, i) => given.indexOf(name) < i))];
    const grid = await getJson(path, pairs, signal);
    fill(panel, gridView(grid, family, axis.value, repeated), exportView(path, pairs, `${family.name}-critical-values`));
    return `The table has ${count(grid.rows.length)} rows.`;
  }

  /** Spreads the axis over its range. The others get only what a lookup may need, as some conflict. */
  function chooseAxis() {
    for (const parameter of parameters) {
      const { name, required, examples } = parameter;
      if (name === axis.value) fields.suggest(name, sweep(family, parameter), !fields.hasSeveral(name));
      else fields.suggest(name, required || name === "n" ? String(examples.at(-1) ?? "") : "");
    }
    run("Looking up…", lookUp);
  }

  familyPicker("lookup", families, (chosen) => {
    family = chosen;
    path = `v1/${family.name}/table`;
    const isOwn = ({ name }) => family.parameters.some((parameter) => parameter.name === name);
    const all = schema.parameters("get", path).filter(({ name }) => name !== "format");
    parameters = [...all.filter(isOwn), ...all.filter((parameter) => !isOwn(parameter))];
    fields.show(parameters, { ranges: { n: `from ${family.least_n}`, ...family.ranges } });
    const names = parameters.filter((p) => isOwn(p) && p.numeric && sweep(family, p)).map(({ name }) => name);
    fill(axis, names.map((name) => html("option", { value: name }, symbol(name))));
    axis.value = names.find((name) => isContinuous(family, name)) ?? names[0];
    chooseAxis();
  });

  axis.addEventListener("change", chooseAxis);
  byId("lookup-form").addEventListener("submit", async (event) => {
    event.preventDefault();
    await run("Looking up…", lookUp);
    reveal(panel.parentElement);
  });
}
