// The "Test a series" view: sends the data to the family's file route.

import { activity, reveal } from "./activity.js";
import { Problem, postFile } from "./api.js";
import { dataSource } from "./data-source.js";
import { byId, fill } from "./dom.js";
import { familyPicker } from "./family-picker.js";
import { Fields } from "./fields.js";
import { resultView, summaryView } from "./test-result.js";

/** A file this small has few series, so their plots come with the results. Others come one at a time. */
const SMALL_FILE_BYTES = 16 * 1024;
/** Arrow keys pass over rows on the way to one, and each plot costs the service a test. */
const PAUSE_MS = 200;
/** These name parts of one file, and mean nothing for the next. */
const NAMES_IN_FILE = ["column", "label_column", "sheet"];
const PLOT = ["plot", "true"];

const route = (family) => `v1/${family.name}/file`;

export function startTestView(schema, families) {
  const [summary, panel] = [byId("test-summary"), byId("test-result")];
  const options = new Fields(byId("test-options").querySelector(".fields"), "option");
  const reading = new Fields(byId("file-options").querySelector(".fields"), "reading");
  const blame = (name) => [options, reading].forEach((fields) => fields.blame(name));
  const run = activity("test", (problem) => blame(problem.field));
  const data = dataSource(() => NAMES_IN_FILE.forEach((name) => reading.suggest(name, "", true)));
  let family;
  let pickedName = null;

  function show(request, item) {
    const described = schema.answer("post", route(request.family), "results", "result", "details");
    fill(panel, resultView(item, request.family, described));
    return `${item.name}: ${item.result?.conclusion ?? item.error.detail}`;
  }

  async function plot(request, item, signal) {
    pickedName = item.name;
    const outcome = show(request, item);
    if (item.error || item.result.plot) return outcome;
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    const pairs = [...request.pairs.filter(([name]) => name !== "column"), ["column", item.name], PLOT];
    const [again] = (await postFile(route(request.family), pairs, request.blob, signal)).results;
    if (again.error) throw new Problem(again.error.detail);
    item.result.plot = again.result.plot;
    return show(request, item);
  }

  async function test(signal) {
    blame(null);
    const request = { family, blob: data.current(), pairs: [...options.pairs(), ...reading.pairs()] };
    if (!request.blob) throw new Problem("There is nothing to test yet. Choose a file, paste a column or try the example.");
    const oneColumn = request.pairs.filter(([name]) => name === "column").length === 1;
    const pairs = oneColumn || request.blob.size <= SMALL_FILE_BYTES ? [...request.pairs, PLOT] : request.pairs;
    // An old answer must not be read as that of the new request, whether it is slow or fails.
    [summary, panel].forEach((card) => fill(card));
    const { results } = await postFile(route(family), pairs, request.blob, signal);
    const picked = results.find(({ name }) => name === pickedName) ?? results.find(({ result }) => result) ?? results[0];
    const onPick = (item) => run(null, (next) => plot(request, item, next));
    fill(summary, results.length > 1 && summaryView(results, picked, onPick));
    const plotted = plot(request, picked, signal);
    reveal(panel.parentElement);
    return plotted;
  }

  familyPicker("test", families, (chosen) => {
    family = chosen;
    const parameters = schema.parameters("post", route(family)).filter(({ name }) => name !== PLOT[0]);
    const isOption = ({ name }) => family.options.some((option) => option.name === name);
    options.show(parameters.filter(isOption), { ranges: family.ranges });
    reading.show(parameters.filter((parameter) => !isOption(parameter)), { keep: true });
  });

  const progress = "Testing… Just after the service starts, this can take a few minutes.";
  byId("test-form").addEventListener("submit", (event) => {
    event.preventDefault();
    run(progress, test);
  });
  byId("example").addEventListener("click", () =>
    run(progress, async (signal) => {
      await data.useExample(signal);
      return test(signal);
    }),
  );
}
