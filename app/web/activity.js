// One piece of work at a time for a part of the page, with its progress and its error in words.

import { Problem } from "./api.js";
import { byId, fill, prose } from "./dom.js";

/** Uses the elements `<name>-status` and `<name>-error`. `onProblem` is told of each failure. */
export function activity(name, onProblem = () => {}) {
  const status = byId(`${name}-status`);
  const alert = byId(`${name}-error`);
  let current = null;

  function say(text, busy) {
    status.textContent = text ?? "";
    status.classList.toggle("busy", busy);
  }

  /** `work(signal)` returns what to announce. A newer run aborts it. */
  return async function run(progress, work) {
    current?.abort();
    const { signal } = (current = new AbortController());
    fill(alert);
    say(progress, Boolean(progress));
    try {
      const outcome = await work(signal);
      if (!signal.aborted) say(outcome, false);
    } catch (error) {
      if (signal.aborted) return;
      const expected = error instanceof Problem;
      if (!expected) console.error(error);
      say("", false);
      fill(alert, prose(expected ? error.message : `The page could not show the answer: ${error.message}`));
      onProblem(error);
      alert.scrollIntoView({ block: "nearest" });
    }
  };
}

/** Scrolls to the answer if its top is out of sight, as it is under the form on a narrow screen. */
export function reveal(element) {
  const { top } = element.getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) element.scrollIntoView();
}
