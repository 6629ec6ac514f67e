// The "Power" view: asks for one point at a time, so that the curves grow and each has the whole work budget.

import { activity, reveal } from "./activity.js";
import { postJson, Problem } from "./api.js";
import { byId, fill } from "./dom.js";
import { PowerForm } from "./power-form.js";
import { powerView } from "./power-result.js";

export function startPowerView(schema, families) {
  const [form, panel] = [new PowerForm(schema, families), byId("power-result")];
  const run = activity("power", (problem) => form.blame(problem.field));

  async function measure(signal) {
    form.blame(null);
    fill(panel);
    const [requests, { axis }] = [form.requests(), form];
    const curves = requests.map(({ family }) => ({ family, points: [], problems: [], search: null }));

    function show() {
      if (!curves.some(({ points }) => points.length)) return;
      const isFirst = !panel.hasChildNodes();
      fill(panel, powerView(curves, axis));
      if (isFirst) reveal(panel.parentElement);
    }

    /** What one test cannot do at one point, such as a short series, does not stop the rest. */
    async function ask(curve, path, body) {
      try {
        return await postJson(path, body, signal);
      } catch (error) {
        if (!(error instanceof Problem) || error.field?.startsWith("process")) throw error;
        curve.problems.push(error);
        return null;
      }
    }

    for (const [i, { path, points, search }] of requests.entries()) {
      for (const { at, body } of points) {
        const answer = await ask(curves[i], path, body);
        if (answer) curves[i].points.push({ at, ...answer.rows[0], answer, inference: body.inference });
        show();
      }
      if (search) curves[i].search = { target: search.target, answer: await ask(curves[i], path, search) };
      show();
    }
    if (!panel.hasChildNodes()) throw curves[0].problems[0];
    return "The curves are drawn.";
  }

  byId("power-form").addEventListener("submit", (event) => {
    event.preventDefault();
    run("Running the experiments…", measure);
    reveal(panel.parentElement);
  });
}
