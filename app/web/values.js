// Lists and ranges of values: those that users type, and those that a family's catalogue entry suggests.

import { Problem } from "./api.js";
import { ticks } from "./scale.js";

const NUMBER = String.raw`-?(?:\d+(?:\.\d*)?|\.\d+)(?:e-?\d+)?`;
const RANGE = new RegExp(
  String.raw`(?<![^\s,;])(${NUMBER})(?:\s+to\s+|:)(${NUMBER})(?:(?:\s+by\s+|:)(${NUMBER}))?(?![^\s,;])`,
  "gi",
);
const MOST_VALUES = 1000;
const MOST_STEPS = 18;
const SAMPLE_SIZES = [30, 50, 75, 100, 150, 250, 500, 1000];

function expand(name, from, to, step) {
  const steps = Math.floor((to - from) / step + 1e-9);
  if (!(step > 0 && steps >= 0)) {
    throw new Problem(`A range of ${name} must rise, by a step above 0, as in 1 to 5 by 0.5.`, name);
  }
  if (steps >= MOST_VALUES) {
    throw new Problem(`That range of ${name} has over ${MOST_VALUES} values. Take a longer step.`, name);
  }
  return Array.from({ length: steps + 1 }, (_, i) => Number((from + i * step).toFixed(10)));
}

/**
 * "1 to 2 by 0.5, limit" gives 1, 1.5, 2 and limit, and so does "1:2:0.5, limit". The service judges the values
 * themselves. With `distinct`, a value that comes twice counts once.
 */
export function parseValues(name, text, { distinct = false } = {}) {
  const listed = text.replace(RANGE, (_, from, to, step) => {
    if (step === undefined && !(Number.isInteger(+from) && Number.isInteger(+to))) {
      throw new Problem(`Give the range of ${name} a step, as in ${from} to ${to} by 0.1.`, name);
    }
    return expand(name, +from, +to, +(step ?? 1)).join(" ");
  });
  const values = listed.split(/[\s,;]+/).filter(Boolean);
  if (values.length > MOST_VALUES) throw new Problem(`Give at most ${MOST_VALUES} values of ${name}.`, name);
  return distinct ? [...new Set(values)] : values;
}

/** Values that span the family's table, as a user would type them, or null if it holds only one. */
export function sweep(family, { name, choices, whole }) {
  if (name === "n" && !family.ranges.n) {
    return [family.least_n, ...SAMPLE_SIZES.filter((n) => n > family.least_n), ...choices].join(", ");
  }
  const words = family.ranges[name] ?? "";
  const span = words.match(new RegExp(`^(${NUMBER}|up) to (${NUMBER})`));
  if (span) {
    const high = Number(span[2]);
    if (whole && high - span[1] <= MOST_STEPS) return `${span[1]} to ${high} by 1`;
    const { values, step } = ticks(span[1] === "up" ? high / 100 : Number(span[1]), high, MOST_STEPS);
    return `${values[0]} to ${values.at(-1)} by ${step}`;
  }
  const listed = words.match(new RegExp(NUMBER, "g")) ?? [];
  if (listed.length < 2) return null;
  return words.includes("…") ? `${listed[0]} to ${listed.at(-1)} by ${listed[1] - listed[0]}` : listed.join(", ");
}

/** Whether the table covers an interval of this parameter, and not only a few values. */
export const isContinuous = (family, name) => /\bto\b/.test(family.ranges[name] ?? "");
