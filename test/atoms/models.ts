// Problems built by hand, and their objectives straight from the formulas of the language.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { FILE_START } from "../../solver/model/diagnostic";
import { dense, forEachEntry, identity, type LinearMap } from "../../solver/model/matrix";
import { type Affine, type Problem, type Shape, sizeOf, type Term, type Variable } from "../../solver/model/problem";
import { SparseBuilder } from "../../solver/model/sparse-matrix";

/** Uniform on (0, 1). The benchmark uses this file too, so it must not import the test runner. */
export function seededUniform(seed: number) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export function seededNormal(seed: number) {
  const uniform = seededUniform(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export const filled = (length: number, entry: (i: number) => number) =>
  Float64Array.from({ length }, (_, i) => entry(i));

const spread = (length: number, value: number | ArrayLike<number>) =>
  typeof value === "number" ? filled(length, () => value) : Float64Array.from(value);

type Bound = number | ArrayLike<number>;
export type Attributes = { name?: string; lower?: Bound; upper?: Bound; symmetric?: boolean; psd?: boolean };

export function variable(
  shape: Shape,
  { name = "x", lower, upper, symmetric, psd = false }: Attributes = {},
): Variable {
  const size = sizeOf(shape);
  const bounds = { lower: spread(size, lower ?? -Infinity), upper: spread(size, upper ?? Infinity) };
  const cone = psd ? ({ kind: "semidefinite", order: shape[0]! } as const) : undefined;
  return { name, shape, offset: 0, ...bounds, symmetric: symmetric ?? psd, cone, range: FILE_START };
}

export function sparse(rows: number, cols: number, entries: number[][]) {
  const builder = new SparseBuilder();
  for (const [i, j, value] of entries) builder.add(i, j, value);
  return builder.build(rows, cols);
}

export const diagonal = (values: ArrayLike<number>) =>
  sparse(
    values.length,
    values.length,
    Array.from(values, (value, i) => [i, i, value]),
  );

export const selection = (cols: number, entries: number[], scale = 1) =>
  sparse(
    entries.length,
    cols,
    entries.map((j, i) => [i, j, scale]),
  );

export const randomDense = (rows: number, cols: number, normal: () => number) =>
  dense(rows, cols, filled(rows * cols, normal));

/** Σ maps[k] · (variable k) + constant */
export function affine(maps: Record<number, LinearMap>, constant: Bound = 0): Affine {
  const parts = Object.entries(maps).map(([k, map]) => ({ variable: Number(k), scale: 1, map }));
  return { shape: [parts[0].map.rows], parts, constant: spread(parts[0].map.rows, constant) };
}

export function whole(shape: Shape, scale = 1, index = 0): Affine {
  const size = sizeOf(shape);
  return { shape, parts: [{ variable: index, scale, map: identity(size) }], constant: new Float64Array(size) };
}

const SUMS = { sum_squares: "square", norm1: "abs" };
export type Call = string | (Term["function"] & { weights?: Float64Array });

/** A name is as a model spells the term. */
export function term(call: Call, weight: number, argument: Affine): Term {
  const { weights, ...fn } = typeof call === "string" ? { atom: SUMS[call] ?? call, weights: undefined } : call;
  return { function: fn, weight, weights, argument, range: FILE_START };
}

export const groupsOf = (
  size: number,
  length: number,
  weight: (group: number) => number = () => 1,
  atom = "norm2",
) => ({
  atom,
  groups: {
    groupOf: Int32Array.from({ length: size }, (_, i) => Math.floor(i / length)),
    count: Math.ceil(size / length),
  },
  weights: filled(Math.ceil(size / length), weight),
});

export function problemOf(variables: Variable[], terms: Term[], rows: { name: string; left: Affine }[] = []): Problem {
  let size = 0;
  let height = 0;
  const placed = variables.map((each) => ({ ...each, offset: (size += sizeOf(each.shape)) - sizeOf(each.shape) }));
  const constraints = rows.map(({ name, left: { shape, parts, constant } }) => {
    const offset = (height += constant.length) - constant.length;
    return {
      name,
      shape,
      offset,
      parts,
      lower: constant,
      upper: constant.map((bound) => bound + 1),
      range: FILE_START,
    };
  });
  const objective = {
    sense: "minimize" as const,
    linear: new Float64Array(size),
    constant: 0,
    terms,
    range: FILE_START,
  };
  return { file: "m.admm", variables: placed, objective, constraints, parameters: [], options: {}, optionRanges: {} };
}

export function linearPart(
  { shape, parts }: Pick<Affine, "shape" | "parts">,
  variables: Variable[],
  x: ArrayLike<number>,
) {
  const out = new Float64Array(sizeOf(shape));
  for (const { variable: k, scale, map } of parts) {
    forEachEntry(map, (i, j, value) => (out[i] += scale * value * x[variables[k].offset + j]));
  }
  return out;
}

export const sum = (values: Float64Array, of: (value: number, i: number) => number) =>
  values.reduce((total, value, i) => total + of(value, i), 0);

const asMatrix = (values: Float64Array, rows: number) =>
  Matrix.from1DArray(values.length / rows, rows, values).transpose();

export const eigenvaluesOf = (values: Float64Array, order: number) =>
  Float64Array.from(new EigenvalueDecomposition(asMatrix(values, order), { assumeSymmetric: true }).realEigenvalues);

const OF_ENTRY = {
  square: (t) => t * t,
  abs: Math.abs,
  pos: (t) => Math.max(t, 0),
  neg: (t) => Math.max(-t, 0),
  logistic: (t) => (t > 40 ? t : Math.log(1 + Math.exp(t))),
  huber: (t, { number: M }) => (Math.abs(t) <= M ? t * t : 2 * M * Math.abs(t) - M ** 2),
};

const OF_WHOLE = {
  norm2: (e) => Math.hypot(...e),
  norm_inf: (e) => Math.max(...e.map(Math.abs)),
  nuclear_norm: (e, _call, rows) =>
    new SingularValueDecomposition(asMatrix(e, rows), { autoTranspose: true }).diagonal.reduce((a, b) => a + b),
  log_det: (e, _call, rows) => -sum(eigenvaluesOf(e, rows), Math.log),
  quad_form(e, { matrix }) {
    let total = 0;
    forEachEntry(matrix, (i, j, value) => (total += e[i] * value * e[j]));
    return total;
  },
};

/** The term at this value of its argument. */
export function formula({ function: call, weight, weights, argument }: Term, e: Float64Array): number {
  const { atom, groups } = call;
  const parts = groups
    ? Array.from({ length: groups.count }, (_, g) => e.filter((_, i) => groups.groupOf[i] === g))
    : [e];
  const results = OF_ENTRY[atom]
    ? e.map((t) => OF_ENTRY[atom](t, call))
    : Float64Array.from(parts, (part) => OF_WHOLE[atom](part, call, argument.shape[0] ?? 1));
  return weight * sum(results, (result, i) => result * (weights?.[i] ?? 1));
}

export function valueOfTerms(terms: Term[], variables: Variable[], x: ArrayLike<number>) {
  return terms.reduce((total, each) => {
    const e = linearPart(each.argument, variables, x).map((value, i) => value + each.argument.constant[i]);
    return total + formula(each, e);
  }, 0);
}
