import { expect, it } from "vitest";
import { solve } from "../../solver/index";
import { statedThreads } from "../../solver/language/build/options";
import { parseModel } from "../../solver/language/document";

const CONSENSUS = `data A = randn(4000, 90, seed = 1)
data b = randn(4000, seed = 2)
var x{k in 1:16}[90]
var z[90]
minimize sum{k in 1:16}(sum_squares(A[250 * k - 249 : 250 * k, :] * x{k} - b[250 * k - 249 : 250 * k])) + 20 * norm1(z)
subject to
  agree{k in 1:16}: x{k} == z`;

it.each(["jacobi", "gauss_seidel", "auto"] as const)("%s gives the same result on any number of threads", (method) => {
  const [one, ...others] = [1, 2, 3].map((threads) => {
    const result = solve("consensus.admm", { text: CONSENSUS, settings: { method, threads, max_iterations: 100 } });
    return { ...result, seconds: undefined, phases: undefined };
  });
  expect(one.iterations).toBeGreaterThan(5);
  expect(others).toEqual([one, one]);
});

it.each([
  ["tolerance = 1e-3", undefined],
  ["threads = auto", "auto"],
  ["threads = 3", 3],
  ["threads = 0", 1],
  ["threads = 2 * 2", 1],
])("reads the data of a model that says %s with the threads that it allows", (option, threads) => {
  expect(statedThreads(parseModel(`var x\noptions\n  ${option}\n`)).threads).toBe(threads);
});
