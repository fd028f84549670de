// One row for each atom: how a model calls it, and its value straight from its definition.
import { EigenvalueDecomposition, inverse, Matrix, SingularValueDecomposition } from "ml-matrix";

/** What an argument holds. A vector has five entries, and a matrix is 3 × 3 if it is symmetric and otherwise 3 × 2. */
export type Kind = "vector" | "positive vector" | "positive scalar" | "matrix" | "symmetric" | "definite";

export interface Row {
  atom: string;
  number?: number;
  /** In the arguments a and b. */
  text: string;
  takes: Kind[];
  curvature: "convex" | "concave";
  /** Of arguments stored column by column. An entrywise function gives the sum of its results. */
  value(a: number[], b: number[]): number;
}

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const each = (of: (a: number, b: number) => number) => (a: number[], b?: number[]) =>
  total(a.map((entry, i) => of(entry, b?.[i])));
const rising = (a: number[]) => a.toSorted((x, y) => x - y);
const matrix = (a: number[]) => Matrix.from1DArray(a.length / 3, 3, a).transpose();
const eigenvalues = (a: number[]) => new EigenvalueDecomposition(matrix(a), { assumeSymmetric: true }).realEigenvalues;
const singularValues = (a: number[]) => new SingularValueDecomposition(matrix(a)).diagonal;

const row =
  (curvature: Row["curvature"]) =>
  (call: string | [string, number], text: string, takes: Kind[], value: Row["value"]): Row => {
    const [atom, number] = typeof call === "string" ? [call] : call;
    return { atom, number, text, takes, curvature, value };
  };
const [convex, concave] = [row("convex"), row("concave")];
const [ANY, POSITIVE] = ["vector", "positive vector"] as const;

// prettier-ignore
export const ROWS: Row[] = [
  convex("abs", "abs(a)", [ANY], each(Math.abs)),
  concave("entr", "entr(a)", [POSITIVE], each((a) => -a * Math.log(a))),
  convex("exp", "exp(a)", [ANY], each(Math.exp)),
  concave("geo_mean", "geo_mean(a)", [POSITIVE], (a) => a.reduce((x, y) => x * y) ** (1 / a.length)),
  convex(["huber", 0.7], "huber(a, 0.7)", [ANY], each((a) => (Math.abs(a) <= 0.7 ? a * a : 1.4 * Math.abs(a) - 0.49))),
  convex("inv_pos", "inv_pos(a)", [POSITIVE], each((a) => 1 / a)),
  convex("kl_div", "kl_div(a, b)", [POSITIVE, POSITIVE], each((a, b) => a * Math.log(a / b) - a + b)),
  convex("lambda_max", "lambda_max(a)", ["symmetric"], (a) => Math.max(...eigenvalues(a))),
  concave("lambda_min", "lambda_min(a)", ["symmetric"], (a) => Math.min(...eigenvalues(a))),
  concave("log", "log(a)", [POSITIVE], each(Math.log)),
  concave("log_det", "log_det(a)", ["definite"], (a) => total(eigenvalues(a).map(Math.log))),
  convex("log_sum_exp", "log_sum_exp(a)", [ANY], (a) => Math.log(total(a.map(Math.exp)))),
  convex("logistic", "logistic(a)", [ANY], each((a) => Math.log(1 + Math.exp(a)))),
  convex("matrix_frac", "matrix_frac(a, b)", ["matrix", "definite"], (a, b) => matrix(a).transpose().mmul(inverse(matrix(b))).mmul(matrix(a)).trace()),
  convex("max", "max(a)", [ANY], (a) => Math.max(...a)),
  convex("maximum", "max(a, b)", [ANY, ANY], each(Math.max)),
  concave("min", "min(a)", [ANY], (a) => Math.min(...a)),
  concave("minimum", "min(a, b)", [ANY, ANY], each(Math.min)),
  convex("neg", "neg(a)", [ANY], each((a) => Math.max(-a, 0))),
  convex(["norm", 3], "norm(a, 3)", [ANY], (a) => Math.cbrt(total(a.map((x) => Math.abs(x) ** 3)))),
  convex("norm2", "norm2(a)", [ANY], (a) => Math.hypot(...a)),
  convex("norm_inf", "norm_inf(a)", [ANY], (a) => Math.max(...a.map(Math.abs))),
  convex("nuclear_norm", "nuclear_norm(a)", ["matrix"], (a) => total(singularValues(a))),
  convex("pos", "pos(a)", [ANY], each((a) => Math.max(a, 0))),
  convex(["power", -1.5], "power(a, -1.5)", [POSITIVE], each((a) => a ** -1.5)),
  concave(["power", 0.3], "power(a, 0.3)", [POSITIVE], each((a) => a ** 0.3)),
  convex(["power", 1.5], "power(a, 1.5)", [POSITIVE], each((a) => a ** 1.5)),
  convex(["power", 4], "power(a, 4)", [ANY], each((a) => a ** 4)),
  convex("quad_form", "quad_form(a, eye(5))", [ANY], each((a) => a * a)),
  convex("quad_over_lin", "quad_over_lin(a, b)", [ANY, "positive scalar"], (a, [b]) => total(a.map((x) => x * x)) / b),
  convex("rel_entr", "rel_entr(a, b)", [POSITIVE, POSITIVE], each((a, b) => a * Math.log(a / b))),
  convex("sigma_max", "sigma_max(a)", ["matrix"], (a) => Math.max(...singularValues(a))),
  concave("sqrt", "sqrt(a)", [POSITIVE], each(Math.sqrt)),
  convex("square", "square(a)", [ANY], each((a) => a * a)),
  convex(["sum_largest", 2.5], "sum_largest(a, 2.5)", [ANY], (a) => total(rising(a).slice(-2)) + rising(a).at(-3) / 2),
  concave(["sum_smallest", 2], "sum_smallest(a, 2)", [ANY], (a) => total(rising(a).slice(0, 2))),
  convex("tr_inv", "tr_inv(a)", ["definite"], (a) => inverse(matrix(a)).trace()),
];

export function shapeOf(kind: Kind): number[] {
  if (kind.endsWith("vector")) return [5];
  return kind === "positive scalar" ? [] : [3, kind === "matrix" ? 2 : 3];
}

export function sample(kind: Kind, normal: () => number): number[] {
  const [rows = 1, cols = 1] = shapeOf(kind);
  const entries = Array.from({ length: rows * cols }, normal);
  if (kind.startsWith("positive")) return entries.map(Math.exp);
  if (kind === "symmetric") return matrix(entries).add(matrix(entries).transpose()).to1DArray();
  if (kind === "definite") return matrix(entries).mmul(matrix(entries).transpose()).add(Matrix.eye(3)).to1DArray();
  return entries;
}
