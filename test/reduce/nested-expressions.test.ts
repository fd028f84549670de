// Random nested expressions, each with its text and a plain evaluation that shares no code with the product.
import { expect, test } from "vitest";
import { runCheck } from "../../solver/run/check";
import { seededNormal, seededUniform } from "../atoms/models";
import { ROWS } from "../atoms/table";
import { literal, solved } from "../support/solve";

/** Of the five entries of x. NaN outside its domain. */
interface Expression {
  text: string;
  at(x: number[]): number[];
}

const OF_VECTORS = ROWS.filter(({ takes }) => takes.every((kind) => kind.endsWith("vector")));
const ENTRYWISE = /^(abs|entr|exp|huber|inv_pos|kl_div|log|logistic|m..imum|neg|pos|power|rel_entr|sqrt|square)$/;

function randomExpression(depth: number, uniform: () => number): Expression {
  const number = () => Math.round(30 * uniform() - 10) / 10 || 1;
  if (depth === 0) {
    const [scale, shift] = [Array.from({ length: 5 }, number), Array.from({ length: 5 }, () => number() + 1)];
    return {
      text: `(${literal(scale)} .* x + ${literal(shift)})`,
      at: (x) => x.map((t, i) => scale[i] * t + shift[i]),
    };
  }
  const [first, second] = [depth - 1, Math.floor(depth * uniform())].map((less) => randomExpression(less, uniform));
  if (uniform() < 0.25) {
    const factor = number();
    const at = (x: number[]) => first.at(x).map((t, i) => t + factor * second.at(x)[i]);
    return { text: `(${first.text} + ${factor} * ${second.text})`, at };
  }
  const { atom, text, takes, value } = OF_VECTORS[Math.floor(OF_VECTORS.length * uniform())];
  const call = text.replace(/\b[ab]\b/g, (name) => (name === "a" ? first : second).text);
  const within = (k: number, values: number[]) => values.map((t) => (takes[k] === "vector" || t > 0 ? t : NaN));
  return {
    text: ENTRYWISE.test(atom) ? call : `(ones(5) * ${call})`,
    at(x) {
      const [a, b] = [within(0, first.at(x)), takes.length > 1 ? within(1, second.at(x)) : []];
      if ([...a, ...b].some(Number.isNaN)) return a.map(() => NaN);
      return a.map((t, i) => (ENTRYWISE.test(atom) ? value([t], [b[i]]) : value(a, b)));
    },
  };
}

const isValid = (text: string) =>
  runCheck({ file: "model.admm", text }).diagnostics.every(({ severity }) => severity !== "error");

test.each([1, 2, 3])("what the rules accept passes a midpoint test, and its cones give its value (seed %d)", (seed) => {
  const [uniform, normal] = [seededUniform(seed), seededNormal(seed)];
  let solves = 0;
  for (let trial = 0; trial < 120; trial++) {
    const { text, at } = randomExpression(2 + (trial % 2), uniform);
    const side = [1, -1].find((sign) => isValid(`var x[5]\nminimize ${sign} * sum(${text})`));
    if (!side) continue;
    const value = (x: number[]) => side * at(x).reduce((a, b) => a + b);
    const points = Array.from({ length: 60 }, (_, k) => Array.from({ length: 5 }, () => normal() / (1 + (k % 4)) ** 2));
    const inside = points.filter((x) => Math.abs(value(x)) < 1e3);
    for (let k = 1; k < inside.length; k++) {
      const [a, b] = [inside[k - 1], inside[k]];
      expect(value(a.map((t, i) => (t + b[i]) / 2)), text).toBeLessThanOrEqual((value(a) + value(b)) / 2 + 1e-9);
    }
    if (inside.length === 0) continue;
    const [x] = inside;
    const model = `var x[5]\nvar t\nminimize t\nsubject to\n${side} * sum(${text}) <= t\nx == ${literal(x)}`;
    expect(Math.abs(solved(model).objective - value(x)), model).toBeLessThan(1e-4 * (1 + Math.abs(value(x))));
    solves++;
  }
  expect(solves).toBeGreaterThan(15);
});
