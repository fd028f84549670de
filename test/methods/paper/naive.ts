// The named methods, straight from their formulas on ml-matrix. Nothing here is shared with the solver.
import { Matrix, pseudoInverse, SingularValueDecomposition } from "ml-matrix";

const column = (values) => Matrix.columnVector(values);
const squared = (matrix) => matrix.norm() ** 2;
const shrink = (value, amount, bound) => Math.sign(value) * Math.min(bound, Math.max(0, Math.abs(value) - amount));

export function residual({ blocks, q }, x) {
  return blocks.reduce((rest, { E }, k) => rest.sub(E.mmul(column(x[k]))), column(q));
}

export function lagrangian(model, x, y, rho) {
  const r = residual(model, x);
  const f = model.blocks.reduce(
    (sum, { A, b, lambda }, k) =>
      sum + squared(A.mmul(column(x[k])).sub(column(b))) + lambda * x[k].reduce((s, v) => s + Math.abs(v), 0),
    0,
  );
  return f + column(y).dot(r) + (rho / 2) * squared(r);
}

function gradient(model, k, x, y, rho) {
  const { A, b, E } = model.blocks[k];
  const fit = A.transpose().mmul(A.mmul(column(x[k])).sub(column(b)));
  return fit
    .mul(2)
    .sub(E.transpose().mmul(residual(model, x).mul(rho).add(column(y))))
    .to1DArray();
}

function proximalStep(model, k, x, y, rho, beta) {
  const { lambda, bound } = model.blocks[k];
  return gradient(model, k, x, y, rho).map((slope, j) => shrink(x[k][j] - slope / beta, lambda / beta, bound));
}

export function proximalGradient(model, x, y, rho) {
  return x.flatMap((block, k) => proximalStep(model, k, x, y, rho, 1).map((moved, j) => block[j] - moved));
}

/** By coordinate descent, until nothing moves. */
function minimiser(model, k, x, y, rho) {
  const { A, E, lambda, bound } = model.blocks[k];
  const H = A.transpose().mmul(A).mul(2).add(E.transpose().mmul(E).mul(rho)).to2DArray();
  const [u, slope] = [[...x[k]], gradient(model, k, x, y, rho)];
  for (let moved = Infinity; moved > 1e-14;) {
    moved = 0;
    H.forEach((row, j) => {
      const change = shrink(u[j] - slope[j] / row[j], lambda / row[j], bound) - u[j];
      u[j] += change;
      row.forEach((entry, i) => (slope[i] += entry * change));
      moved = Math.max(moved, Math.abs(change));
    });
  }
  return u;
}

export function nu({ A, E }, rho) {
  const norm = (matrix) => new SingularValueDecomposition(matrix, { autoTranspose: true }).norm2;
  return 2 * norm(A) ** 2 + rho * norm(E) ** 2;
}

export function sweep(model, x, y, { method, rho, beta = "auto" }, order = [...x.keys()]) {
  if (method === "jacobi") {
    return x.map((block, k) => minimiser(model, k, x, y, rho).map((w, j) => block[j] + (w - block[j]) / x.length));
  }
  const next = [...x];
  order.forEach((k) => {
    const weight = beta === "auto" ? 1.01 * nu(model.blocks[k], rho) : beta;
    next[k] = method === "proximal" ? proximalStep(model, k, next, y, rho, weight) : minimiser(model, k, next, y, rho);
  });
  return next;
}

/** He, Tao and Yuan's correction as they write it: one block-triangular system in all blocks but the first. */
export function corrected({ blocks }, x, predicted) {
  const rest = blocks.slice(1);
  if (rest.length === 0) return predicted;
  const offsets = rest.map((_, k) => rest.slice(0, k).reduce((sum, { size }) => sum + size, 0));
  const wanted = column(predicted.slice(1).flat())
    .sub(column(x.slice(1).flat()))
    .mul(0.9);
  const upper = Matrix.eye(wanted.rows);
  rest.forEach(({ E }, i) =>
    rest.forEach((later, j) => j > i && upper.setSubMatrix(pseudoInverse(E).mmul(later.E), offsets[i], offsets[j])),
  );
  const step = pseudoInverse(upper).mmul(wanted).to1DArray();
  return [predicted[0], ...rest.map((_, k) => x[k + 1].map((entry, j) => entry + step[offsets[k] + j]))];
}

/** `orders` gives each sweep's order of the blocks. The x that is returned is that of the last sweep. */
export function iterate(model, settings, count, orders = []) {
  let [x, y] = [model.blocks.map(({ start }) => start), model.q.map(() => 0)];
  let swept = x;
  for (let r = 0; r < count; r++) {
    swept = sweep(model, x, y, settings, orders[r]);
    y = residual(model, swept).mul(settings.alpha).add(column(y)).to1DArray();
    x = settings.method === "back_substitution" ? corrected(model, x, swept) : swept;
  }
  return { x: swept, y };
}
