// Prints the best seconds of a few calls of each dense kernel, as peers/kernels.py does.
import { Cholesky } from "../../../solver/linalg/cholesky";
import { addGram, denseIn, multiply } from "../../../solver/linalg/dense";
import { preferFusedKernels } from "../../../solver/linalg/fused-kernels";
import { Arena } from "../../../solver/linalg/heap";

// As the command line does.
preferFusedKernels();
const order = Number(process.argv[2]);
const arena = new Arena();
const [a, b, out] = [1, 2, 3].map(() => denseIn(arena, order, order));
a.values.set(a.values.map(() => Math.random() - 0.5));
b.values.set(a.values);
const cholesky = new Cholesky(order, arena);

function best(call: () => unknown) {
  const times = Array.from({ length: 5 }, () => {
    const started = performance.now();
    call();
    return (performance.now() - started) / 1000;
  });
  return Math.min(...times);
}

const product = best(() => multiply(a, b, out));
const gram = best(() => {
  out.values.fill(0);
  addGram(1, a, out);
});
for (let i = 0; i < order; i++) out.values[i + i * order] += 1;
const factor = best(() => {
  cholesky.matrix.values.set(out.values);
  if (!cholesky.factor()) throw new Error("The Gram matrix was not factored.");
});
console.log(JSON.stringify({ product, gram, factor }));
