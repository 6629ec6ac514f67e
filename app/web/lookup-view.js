// The "Critical values" view: asks the family's table route for a grid, and keeps the lookup in the address.

import { Activity, reveal } from "./activity.js";
import { getJson } from "./api.js";
import { byId, fill, html } from "./dom.js";
import { exportView } from "./export.js";
import { familyPicker } from "./family-picker.js";
import { Fields } from "./fields.js";
import { gapView, simulateGap, withoutAdvice } from "./fill-gap.js";
import { count, symbol } from "./format.js";
import { lookupHash, readFamily, readQuery } from "./lookup-address.js";
import { gridView } from "./lookup-result.js";
import { isContinuous, sweep } from "./values.js";

/** Returns the function to call whenever the address names this view. `link` leads to the view. */
export function startLookupView(schema, families, link) {
  const [axis, panel] = [byId("axis"), byId("lookup-result")];
  const fields = new Fields(byId("lookup-fields"), "lookup");
  const layout = new Fields(html("div", { class: "fields" }), "layout");
  const activity = new Activity("lookup", { onProblem: (problem) => fields.blame(problem.field) });
  const download = new Activity("lookup-download");
  let family, path, parameters, axes;
  /** The address that the form and the answer were last made from, or that was made from them. */
  let current = null;

  /** Only a lookup that the service took is kept, so that nothing pasted by mistake lands in the history. */
  function remember(hash, isNew) {
    link.hash = current = hash;
    if (byId("lookup-view").hidden || hash === location.hash) return;
    if (isNew) history.pushState(null, "", hash);
    else history.replaceState(null, "", hash);
  }

  /** Where no table reaches, it offers to simulate the gap. The same lookup then runs again. */
  async function gridOrOffer(pairs, signal, again) {
    try {
      return await getJson(path, pairs, signal);
    } catch (error) {
      if (error.simulation && !signal.aborted) {
        error.message = withoutAdvice(error.message);
        fill(panel, gapView(() => again(error.simulation)));
      }
      throw error;
    }
  }

  /** `prepare()` may fill in the form first, or throw. `gap` is a simulation to run before the lookup. */
  const lookUp = ({ isNew, prepare, gap }) =>
    activity.run(gap ? "Simulating…" : "Looking up…", async (signal, advance) => {
      download.stop();
      fields.blame(null);
      fill(panel);
      prepare?.();
      const [pairs, against] = [fields.pairs(), axis.value];
      const hash = lookupHash(family, against, fields.texts());
      const given = pairs.map(([name]) => name);
      const repeated = [...new Set(given.filter((name, i) => given.indexOf(name) < i))];
      if (gap) await simulateGap(family, gap, signal, advance);
      const grid = await gridOrOffer(pairs, signal, (offered) => lookUp({ isNew, gap: offered }));
      remember(hash, isNew);
      const exports = exportView({
        path,
        pairs,
        layout,
        stem: `${family.name}-critical-values`,
        link: hash,
        activity: download,
      });
      fill(panel, gridView(grid, family, against, repeated), exports);
      return `The table has ${count(grid.rows.length)} rows.`;
    });

  /** Spreads the axis over its range. The others get only what a lookup may need, as some conflict. */
  function suggestValues() {
    for (const parameter of parameters) {
      const { name, required, examples } = parameter;
      if (name === axis.value) fields.suggest(name, sweep(family, parameter), !fields.hasSeveral(name));
      else if (name === "bound") fields.suggest(name, parameter.choices.join(",")); // the two are read as a pair
      else fields.suggest(name, required || name === "n" ? String(examples.at(-1) ?? "") : "");
    }
  }

  function showForm(chosen) {
    family = chosen;
    path = `v1/${family.name}/table`;
    const isOwn = ({ name }) => family.parameters.some((parameter) => parameter.name === name);
    const all = schema.parameters("get", path).filter(({ name }) => name !== "format");
    const levels = all.filter(({ name }) => name === "level");
    parameters = [...all.filter(isOwn), ...levels].map((parameter) => ({ ...parameter, distinct: true }));
    fields.show(parameters, { ranges: { n: `from ${family.least_n}`, ...family.ranges } });
    // Whatever else the route takes arranges the LaTeX table, and changes no value.
    layout.show(all.filter((parameter) => !isOwn(parameter) && !levels.includes(parameter)));
    axes = parameters.filter((p) => isOwn(p) && p.numeric && sweep(family, p)).map(({ name }) => name);
    fill(
      axis,
      axes.map((name) => html("option", { value: name }, symbol(name))),
    );
    axis.value = axes.find((name) => isContinuous(family, name)) ?? axes[0];
    suggestValues();
  }

  const pick = familyPicker("lookup", families, showForm);

  function fillFromAddress() {
    const asked = readFamily(location.hash, families);
    pick(asked?.family ?? families[0]);
    if (!asked) return;
    const { axis: named, texts } = readQuery(asked, parameters, axes);
    axis.value = named ?? axes.find((name) => texts.has(name) && /[,:]|to/.test(texts.get(name))) ?? axis.value;
    if (texts.size) parameters.forEach(({ name }) => fields.restore(name, texts.get(name) ?? ""));
    else suggestValues();
  }

  byId("lookup-family").addEventListener("change", () => lookUp({ isNew: true }));
  axis.addEventListener("change", () => lookUp({ isNew: true, prepare: suggestValues }));
  byId("lookup-form").addEventListener("submit", async (event) => {
    event.preventDefault();
    await lookUp({ isNew: true });
    reveal(panel.parentElement);
  });

  return function followAddress() {
    if (location.hash === current) return;
    current = location.hash;
    lookUp({ isNew: false, prepare: fillFromAddress });
  };
}
