// The "Test a series" view: shows what a file holds, and sends the data to the report or to a family's test.

import { Activity, reveal } from "./activity.js";
import { pause, postFile, postFileForBlob, Problem } from "./api.js";
import { dataSource } from "./data-source.js";
import { byId, fill } from "./dom.js";
import { downloadRow } from "./export.js";
import { familyPicker } from "./family-picker.js";
import { Fields } from "./fields.js";
import { preview } from "./preview.js";
import { reportSummary, reportView } from "./report-result.js";
import { systemPicker } from "./system-picker.js";
import { groupsView, systemView } from "./system-result.js";
import { resultView, summaryView } from "./test-result.js";

/** A file this small has few series, so their plots come with the results. Others come one at a time. */
const SMALL_FILE_BYTES = 16 * 1024;
/** Arrow keys pass over rows on the way to one, and each plot costs the service a test. */
const PAUSE_MS = 200;
/** These name parts of one file, and mean nothing for the next. */
const NAMES_IN_FILE = ["column", "label_column", "sheet", "group", "where", "frequency", "start", "end", "dependent"];
const RANGE = ["start", "end", "missing"];
const READ = "v1/read";
const PLOT = ["plot", "true"];
/** The page sets these itself. */
const NOT_ASKED = ["plot", "format"];
/** Of the example's six series, some are made from the others, so a cointegration test gets these. */
const EXAMPLE_SYSTEM = ["tbill_rate", "inflation", "unemployment"];
/** It leads the menu of families, and has a route like theirs. */
const REPORT = {
  name: "report",
  title: "Is it stationary, and how often must it be differenced?",
  null_hypothesis: "The series has a unit root.",
  alternative_hypothesis: "It is stationary around a plain, broken or smooth trend.",
  citation: "It runs several unit-root tests, and combines them in one valid p-value. Start here if you are unsure.",
};

const route = (family) => `v1/${family.name}/file`;
const takesSeveral = (family) => family.most_series > 1;
const rowsView = (family) => (family === REPORT ? reportSummary : takesSeveral(family) ? groupsView : summaryView);

/** The file's columns that give one result alone: a series, or those of a panel's group. */
const columnsOf = ({ name, result }) => result.names?.map((own) => `${name} / ${own}`) ?? [name];

export function startTestView(schema, families) {
  const [summary, panel] = [byId("test-summary"), byId("test-result")];
  const options = new Fields(byId("test-options").querySelector(".fields"), "option");
  const transform = new Fields(byId("transform"), "data");
  const range = new Fields(byId("range-options").querySelector(".fields"), "data");
  const reading = new Fields(byId("file-options").querySelector(".fields"), "reading");
  const choices = [transform, range, reading];
  const blame = (name) => [options, system.fields, ...choices].forEach((fields) => fields.blame(name));
  const onProblem = (problem) => blame(problem.field);
  const loading = new Activity("data", { onProblem, onCancel: () => contents.clear() });
  const testing = new Activity("test", { onProblem, computes: true });
  const [plotting, downloading] = ["plot", "download"].map((name) => new Activity(name));
  const contents = preview(byId("data-preview"), () => system.update());
  const system = systemPicker(contents);
  const data = dataSource(forget, takeFile);
  const chosen = () => choices.flatMap((fields) => fields.pairs());
  let family;
  let pickedName = null;

  /** An old answer must not be read as that of a new request, whether that is slow, fails or is cancelled. */
  function clearAnswer() {
    [plotting, downloading].forEach((activity) => activity.stop());
    [summary, panel].forEach((card) => fill(card));
  }

  const runTest = () => testing.run(family === REPORT ? "Running the report…" : `Running ${family.name}…`, test);

  /** Nothing of the last data may be taken for part of the next. */
  function forget() {
    NAMES_IN_FILE.forEach((name) => [system.fields, ...choices].forEach((fields) => fields.suggest(name, "", true)));
    [loading, testing].forEach((activity) => activity.stop());
    contents.clear();
    clearAnswer();
  }

  function takeFile() {
    testing.stop(); // or an example that is still on its way would take the file's place
    read(true);
  }

  /** The report needs no choice, so on a new file it does not wait for one. */
  function read(isNew) {
    if (!data.isFile()) return;
    loading.run("Reading the file…", async (signal) => {
      blame(null);
      try {
        const outcome = contents.show(await postFile(READ, chosen(), data.current(), signal));
        if (isNew && family === REPORT) runTest();
        return outcome;
      } catch (error) {
        if (!signal.aborted) contents.clear();
        throw error;
      }
    });
  }

  function show(request, item) {
    const described = schema.answer("post", route(request.family), "results", "result", "details");
    const given = Object.fromEntries(request.pairs);
    fill(
      panel,
      request.family === REPORT
        ? reportView(item, request.many, given)
        : (takesSeveral(request.family) ? systemView : resultView)(item, request.family, described, given),
    );
    return `${item.name}: ${item.result?.conclusion ?? item.error.detail}`;
  }

  async function plot(request, item, signal) {
    pickedName = item.name;
    const outcome = show(request, item);
    if (item.error || item.result.plot) return outcome;
    await pause(PAUSE_MS, signal);
    const others = request.pairs.filter(([name]) => name !== "column");
    const alone = request.many ? [...others, ...columnsOf(item).map((name) => ["column", name])] : request.pairs;
    const pairs = [...alone, PLOT];
    const { results } = await postFile(route(request.family), pairs, request.blob, signal);
    const again = results.find(({ name }) => name === item.name);
    if (again.error) throw new Problem(again.error.detail);
    // Alone, a series has the whole work budget, so its p-value may come from another distribution than before.
    const isSame = again.result.p_value === item.result.p_value;
    item.result.plot = isSame ? again.result.plot : { ...again.result.plot, null_quantiles: null };
    return show(request, item);
  }

  async function test(signal) {
    blame(null);
    if (!data.current())
      throw new Problem("There is nothing to test yet. Choose a file, paste a column or try the example.");
    clearAnswer();
    const ticked = contents.picked().map((name) => ["column", name]);
    const given = chosen().filter(([name]) => name !== "column" || !ticked.length);
    const asked = [...options.pairs(), ...system.fields.pairs(), ...given, ...ticked];
    const request = { family, blob: data.current(), pairs: asked };
    const oneColumn = request.pairs.filter(([name]) => name === "column").length === 1;
    const oneSystem = takesSeveral(family) && !contents.listing().columns;
    const plots = family === REPORT || oneColumn || oneSystem || request.blob.size <= SMALL_FILE_BYTES;
    const pairs = plots ? [...request.pairs, PLOT] : request.pairs;
    fill(byId("data-error")); // the test says the same, if it is still so
    const answer = await postFile(route(family), pairs, request.blob, signal);
    const { results } = answer;
    contents.fold(); // not before: if there are too many series, the cure is to tick some
    request.many = results.length > 1;
    const picked =
      results.find(({ name }) => name === pickedName) ?? results.find(({ result }) => result) ?? results[0];
    const onPick = (item) => plotting.run("Drawing the charts…", (next) => plot(request, item, next));
    const fetchAs = (format, next) =>
      postFileForBlob(route(request.family), [...request.pairs, ["format", format]], request.blob, next);
    const rows = request.many && rowsView(request.family)(answer, picked, onPick);
    fill(summary, rows, downloadRow(fetchAs, request.family.name, downloading));
    onPick(picked);
    reveal(panel.parentElement);
  }

  const ofData = schema.parameters("post", READ);
  transform.show(ofData.filter(({ name }) => name === "transform"));
  range.show(ofData.filter(({ name }) => RANGE.includes(name)));
  reading.show(ofData.filter(({ name }) => name !== "transform" && !RANGE.includes(name)));
  choices.forEach(({ container }) => container.addEventListener("change", () => read(false)));

  familyPicker("test", [REPORT, ...families], (next) => {
    family = next;
    byId("test-run").textContent = family === REPORT ? "Run the report" : "Run the test";
    const isOption = ({ name }) => !NOT_ASKED.includes(name) && !ofData.some((own) => own.name === name);
    const own = schema.parameters("post", route(family)).filter(isOption);
    const dependent = own.find(({ name }) => name === "dependent");
    // The tables' range of orders is not a limit on the test's, which simulates what they lack.
    const { order: _, ...ranges } = family.ranges ?? {};
    options.show(
      own.filter((parameter) => parameter !== dependent),
      { ranges },
    );
    system.offer(family, dependent);
  });

  byId("test-form").addEventListener("submit", (event) => {
    event.preventDefault();
    runTest();
  });
  byId("example").addEventListener("click", () =>
    testing.run("Fetching the example…", async (signal) => {
      await data.useExample(signal);
      if (takesSeveral(family)) contents.pick(EXAMPLE_SYSTEM);
      if (family !== REPORT) runTest(); // afresh, since new data end whatever was under way
    }),
  );
}
