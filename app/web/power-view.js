// The "Power" view: asks for each test's curve in turn. Against n it asks point by point, since a test may refuse some n.

import { Activity, reveal } from "./activity.js";
import { postJson, Problem } from "./api.js";
import { byId, fill } from "./dom.js";
import { runAsJob } from "./jobs.js";
import { PowerForm } from "./power-form.js";
import { powerView } from "./power-result.js";

const jobWords = ({ status, progress }) =>
  status === "queued"
    ? "This long step is a background job, and is waiting for a worker."
    : `This long step is a background job, and is ${Math.floor(100 * progress)}% done.`;

/** `onProgress(share, words)` hears of a request that is over the work budget, and so runs as a job. */
async function experiment(path, body, signal, onProgress) {
  try {
    return await postJson(path, body, signal);
  } catch (error) {
    if (error.code !== "too_large") throw error;
    return runAsJob(path, { ...body, background: true }, signal, (job) => onProgress(job.progress, jobWords(job)));
  }
}

export function startPowerView(schema, families) {
  const [form, panel] = [new PowerForm(schema, families), byId("power-result")];
  const activity = new Activity("power", {
    computes: true,
    onProblem: (problem) => form.blame(problem.field),
    onCancel: () => fill(panel),
  });

  async function measure(signal, advance) {
    form.blame(null);
    fill(panel);
    const [requests, { axis }] = [form.requests(), form];
    const curves = requests.map(({ family }) => ({ family, points: [], problems: [], search: null }));
    const steps = requests.reduce((sum, { bodies, search }) => sum + bodies.length + (search ? 1 : 0), 0);
    let done = 0;

    function show() {
      signal.throwIfAborted();
      if (!curves.some(({ points }) => points.length)) return;
      const isFirst = !panel.hasChildNodes();
      fill(panel, powerView(curves, axis));
      if (isFirst) reveal(panel.parentElement);
    }

    /** What one test cannot do at one point, such as a short series, does not stop the rest. */
    async function ask(curve, path, body, what) {
      const report = (share, more = "") =>
        advance((done + share) / steps, `Step ${done + 1} of ${steps}: ${curve.family.name}, ${what}. ${more}`);
      report(0);
      try {
        return await experiment(path, body, signal, report);
      } catch (error) {
        if (!(error instanceof Problem) || error.field?.startsWith("process")) throw error;
        curve.problems.push(error);
        return null;
      } finally {
        done += 1;
      }
    }

    for (const [i, { path, bodies, search }] of requests.entries()) {
      for (const body of bodies) {
        const answer = await ask(curves[i], path, body, axis === "n" ? `n = ${body.n}` : `every value of ${axis}`);
        const points = (answer?.rows ?? []).map((row) => ({ ...row, at: row.value ?? row.n }));
        curves[i].points.push(...points.map((point) => ({ ...point, answer, inference: body.inference })));
        show();
      }
      if (search)
        curves[i].search = { target: search.target, answer: await ask(curves[i], path, search, "the smallest n") };
      show();
    }
    if (!panel.hasChildNodes()) throw curves[0].problems[0];
    return "The curves are drawn.";
  }

  byId("power-form").addEventListener("submit", (event) => {
    event.preventDefault();
    activity.run("Measuring power…", measure);
    reveal(panel.parentElement);
  });
}
