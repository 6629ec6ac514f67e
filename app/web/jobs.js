// Work that is too long for one request runs as a background job, which is followed until it ends.

import { deleteAt, getJson, pause, postJson, Problem } from "./api.js";

const POLL_MS = 700;

/** The same request joins the same job, so a job is not submitted until the one before it has been let go. */
let last = Promise.resolve();

async function follow(path, body, signal, onProgress) {
  signal.throwIfAborted();
  // Sent without the signal: the job's id is needed to cancel it.
  let job = await postJson(path, body);
  const address = `v1/simulations/${encodeURIComponent(job.id)}`;
  const cancel = () => deleteAt(address).catch(() => {}); // nobody is waiting for this job, or for the reason
  addEventListener("pagehide", cancel);
  try {
    signal.throwIfAborted();
    while (job.status === "queued" || job.status === "running") {
      onProgress(job);
      await pause(POLL_MS, signal);
      job = await getJson(address, [], signal);
    }
  } catch (error) {
    if (signal.aborted) await cancel();
    throw error;
  } finally {
    removeEventListener("pagehide", cancel);
  }
  if (job.status === "done") return job.result;
  throw new Problem(
    job.status === "failed" ? `The background job failed. ${job.error}` : "The background job was cancelled elsewhere.",
  );
}

/** The job's result. `onProgress(job)` hears each status. Aborting the signal or leaving the page cancels the job. */
export function runAsJob(path, body, signal, onProgress) {
  const result = last.then(() => follow(path, body, signal, onProgress));
  last = result.catch(() => {});
  return result;
}
