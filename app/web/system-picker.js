// For a test on several series: says which will be tested together, and offers them as the dependent one.

import { byId } from "./dom.js";
import { Fields } from "./fields.js";
import { count, shortened } from "./format.js";

const [MOST_NAMED, LONGEST_NAME, MOST_IN_MENU] = [12, 40, 200];

const distinct = (values) => [...new Set(values)];

/**
 * What the test will call the series. In a panel they are `GROUP / COLUMN`, and each group is tested on its
 * columns, unless series of several groups are ticked or there is only one column.
 */
function namesInTest({ names, picked, columns }) {
  const chosen = picked.length ? picked : names;
  if (!columns) return { names: chosen };
  const parts = chosen.map((name) => {
    const column = columns.find((own) => name.endsWith(` / ${own}`));
    return column ? [name.slice(0, -column.length - 3), column] : ["", name];
  });
  const [groups, variables] = [0, 1].map((at) => distinct(parts.map((part) => part[at])));
  if (groups.length < 2) return { names: variables };
  if (picked.length) return { names: picked };
  return variables.length === 1 ? { names: groups } : { names: variables, groups: groups.length };
}

function sentence({ names, groups }, most) {
  if (!names.length) return `This test takes 2 to ${most} series together. Choose a file, or paste their columns.`;
  if (names.length > most) return `There are ${count(names.length)} series. Tick 2 to ${most} of them.`;
  if (names.length < 2) return "This test takes two or more series together. Tick another.";
  const listed = names.slice(0, MOST_NAMED).map((name) => shortened(name, LONGEST_NAME));
  return `Tested together${groups ? `, in each of ${count(groups)} groups` : ""}: ${listed.join(", ")}.`;
}

/** `contents` is the preview, in which the series are ticked. */
export function systemPicker(contents) {
  const box = byId("test-system");
  const fields = new Fields(box.querySelector(".fields"), "system");
  let [parameter, most] = [null, 1];

  function update() {
    box.hidden = !parameter;
    if (!parameter) return fields.show([]);
    const tested = namesInTest(contents.listing());
    const [[, before] = []] = fields.pairs();
    const closed = tested.names.length > 0 && tested.names.length <= MOST_IN_MENU;
    fields.show([{ ...parameter, closed, choices: closed ? tested.names : [], defaults: ["the first"] }]);
    if (before && (!closed || tested.names.includes(before))) fields.restore(parameter.name, before);
    byId("system-series").textContent = sentence(tested, most);
    byId("system-pick").hidden = !tested.names.length;
  }

  byId("system-pick").addEventListener("click", contents.unfold);
  return {
    fields,
    update,
    /** `dependent` describes that option, which a test on one series does not have. */
    offer(family, dependent) {
      [parameter, most] = [dependent, family.most_series];
      update();
    },
  };
}
