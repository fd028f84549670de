import { literal, randomRows, seededRandom } from "../../support/solve";

const SIZE = 4;
const ORDER = 3;

/** Eighths, so that a whole-numbered offset changes no digit of the model. */
const eighths = (random) => () => Math.round(16 * random()) / 8 || 0.5;

/** How a model is disguised: x = scale · (z + shift), and each row times its factor. */
export function disguise(kind, seed) {
  const random = seededRandom(1000 + seed);
  const power = (most) => 10 ** Math.round(most * random());
  const each = (make) => Array.from({ length: SIZE }, make);
  const common = power(8);
  const shift = { shift: 1e10, "shift of some": 1e10, both: 1e7 }[kind] ?? 0;
  return {
    shift: each((_, j) => (kind === "shift of some" && j % 2 ? 0 : Math.round(shift * random()))),
    scale: each(() => (kind === "units" || kind === "both" ? power(8) : kind === "one unit" ? common : 1)),
    objective: kind === "rows" || kind === "both" ? power(8) : 1,
    rows: each(() => (kind === "rows" || kind === "both" ? power(8) : 1)),
  };
}

const OBJECTIVES = {
  linear: "dot(c, z)",
  squares: "sum_squares(B * z - d)",
  norm2: "norm2(B * z - d) + dot(c, z)",
  norm1: "norm1(B * z - d) + 0.5 * norm1(z)",
  huber: "sum(huber(B * z - d, 0.5))",
  logistic: "sum(logistic(B * z - d)) + 0.25 * sum_squares(z)",
  nested: "sum_squares(z - c) + pos(norm2(B * z - d) - 1)",
};

export const VECTOR_FAMILIES = [...Object.keys(OBJECTIVES), "ball", "ellipsoid", "infeasible"];
export const MATRIX_FAMILIES = ["semidefinite", "log_det", "matrix inequality", "no such matrix"];

/** A small model in z, written in the disguised variable x. */
export function vectorModel(family, seed, { shift, scale, rows, objective }) {
  const random = eighths(seededRandom(seed));
  const [A, B] = [randomRows(SIZE, SIZE, random), randomRows(SIZE + 2, SIZE, random)];
  const [[c], [d], [inside]] = [SIZE, SIZE + 2, SIZE].map((size) => randomRows(1, size, random));
  const ends = (end) => literal(shift.map((offset, j) => scale[j] * (offset + end)));
  // A bound that is far from an offset answer hides how small the rest of the model is.
  const bounds =
    seed % 2
      ? `in [${ends(-3)}, ${ends(3)}]`
      : `>= ${literal(shift.map((offset, j) => scale[j] * Math.min(2 * offset, 0, offset - 9) - scale[j]))}`;
  const box = seed % 2 ? "" : "box: -3 <= z <= 3";
  const extra = {
    ball: "ball: norm2(r[1] * (z - inside)) <= 0.5 * r[1]",
    ellipsoid: "ball: sum_squares(r[3] * B * (z - inside)) <= r[3] ^ 2",
    infeasible: "clash: r[2] * dot(A[2, :] + A[3, :], z - inside) >= r[2] * 1.25",
  };
  return `data A = ${literal(A)}
data B = ${literal(B)}
data c = ${literal(c)}
data d = ${literal(d)}
data inside = ${literal(inside)}
data r = ${literal(rows)}
var x[${SIZE}] ${bounds}
let z = x ./ ${literal(scale)} - ${literal(shift)}
minimize ${objective} * (${OBJECTIVES[family] ?? OBJECTIVES.squares})
subject to
  equal: r[1] * dot(A[1, :], z - inside) == 0
  below: r[2:4] .* (A[2:4, :] * (z - inside)) <= 0.5 * r[2:4]
  ${box}
  ${extra[family] ?? ""}`;
}

/** A small model in the matrix Z, written in X = D · Z · D, and how much that adds to its objective. */
export function matrixModel(family, seed, { scale }) {
  const random = eighths(seededRandom(seed));
  const units = scale.slice(0, ORDER).map(Math.sqrt);
  const head = `data G = ${literal(randomRows(ORDER, ORDER, random))}
data C = G * G' + 0.5 * eye(${ORDER})
data D = diag(${literal(units)})
data E = diag(${literal(units.map((unit) => 1 / unit))})
`;
  const bodies = {
    semidefinite: `var X[3, 3] psd\nminimize dot(E * C * E, X)\nsubject to\n  diag(X) == diag(D * D)`,
    log_det: `var X[3, 3] symmetric\nminimize dot(E * C * E, X) - log_det(X) + 0.1 * sum(abs(E * X * E))`,
    "matrix inequality": `var t\nminimize t\nsubject to\n  t * D * D >> D * C * D`,
    "no such matrix": `var X[3, 3] psd\nsubject to\n  diag(X) == diag(D * D)\n  X[1, 2] == 1.1 * D[1, 1] * D[2, 2]`,
  };
  const added = family === "log_det" ? -2 * units.reduce((total, unit) => total + Math.log(unit), 0) : 0;
  return { text: head + bodies[family], added };
}
