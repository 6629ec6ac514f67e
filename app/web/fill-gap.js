// What the lookup view shows where no table reaches: the parameter at fault, and a button that simulates the gap.

import { html } from "./dom.js";
import { runAsJob } from "./jobs.js";

/** The error's own advice is about requests, which the button makes. */
export const withoutAdvice = (message) => message.split(" To fill the gap, ")[0];

const jobWords = ({ status, progress }) =>
  status === "queued" ? "The job is waiting for a worker." : `The job is ${Math.floor(100 * progress)}% done.`;

export const simulateGap = (family, { body }, signal, advance) =>
  runAsJob(`v1/${family.name}/simulations`, body, signal, (job) => advance(job.progress, jobWords(job)));

export const gapView = (onSimulate) =>
  html(
    "div",
    { class: "stack" },
    html(
      "p",
      {},
      "The service can simulate the missing values, which takes from seconds to some minutes. It keeps the " +
        "table, so later lookups there answer at once.",
    ),
    html("div", {}, html("button", { type: "button", class: "primary", onclick: onSimulate }, "Simulate")),
  );
