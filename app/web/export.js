// Taking a table away: as a file, or as the curl line that fetches it.

import { address, getBlob, hasKey } from "./api.js";
import { html } from "./dom.js";
import { section } from "./parts.js";

const FORMATS = [
  { format: "csv", title: "CSV", extension: "csv" },
  { format: "latex", title: "LaTeX", extension: "tex" },
];

const shellQuoted = (text) => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** Names a variable in place of the key, so that the line is safe to share. */
function curlLine(url) {
  const header = hasKey() ? ' -H "Authorization: Bearer $CRITVAL_KEY"' : "";
  return `curl${header} ${shellQuoted(url)}`;
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A page served over plain HTTP has no clipboard API, except on localhost. */
async function copy(element) {
  try {
    await navigator.clipboard.writeText(element.textContent);
    return "Copied.";
  } catch {
    getSelection().selectAllChildren(element);
    return document.execCommand("copy") ? "Copied." : "The line is selected: copy it with the keyboard.";
  }
}

/** `work()` returns what to say in `outcome`. */
function button(text, outcome, work) {
  async function onclick() {
    outcome.textContent = "Working…";
    outcome.textContent = await work().catch((error) => error.message);
  }
  return html("button", { type: "button", onclick }, text);
}

/** `fetchAs(pair)` gets the table, given the query pair that names its format. */
const downloads = (fetchAs, stem, outcome) =>
  FORMATS.map(({ format, title, extension }) =>
    button(`Download ${title}`, outcome, async () => {
      save(await fetchAs(["format", format]), `${stem}.${extension}`);
      return `Downloaded ${stem}.${extension}.`;
    }),
  );

const newOutcome = () => html("span", { class: "hint", role: "status" });

export function downloadRow(fetchAs, stem) {
  const outcome = newOutcome();
  return html("div", { class: "row" }, downloads(fetchAs, stem, outcome), outcome);
}

export function exportView(path, pairs, stem) {
  const line = html("pre", { tabindex: "0" }, curlLine(address(path, [...pairs, ["format", "csv"]])));
  const outcome = newOutcome();
  const buttons = downloads((format) => getBlob(path, [...pairs, format]), stem, outcome);
  return section(
    "Export",
    html("div", { class: "row" }, buttons, button("Copy the curl line", outcome, () => copy(line)), outcome),
    line,
    hasKey() && html("p", { class: "hint" }, "Set the shell variable CRITVAL_KEY to your API key first."),
  );
}
