import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "../../solver/model/random-stream";
import { npy } from "../bench/npy";

export const LOADS = `data A{k in 1:4} = load("A-{k}.npy")
data b{k in 1:4} = load("b-{k}.npy")
data y{k in 1:4} = sign(b{k})
`;

export const LASSO = `${LOADS}var z[6]
minimize sum{k in 1:4}(sum_squares(A{k} * z - b{k})) + 8 * norm1(z)
`;

export const EXCHANGE = `${LOADS}var x{k in 1:4}[6] in [-1, 1]
minimize sum{k in 1:4}(sum_squares(A{k} * x{k} - b{k}))
subject to
  market: sum{k in 1:4}(x{k}) == 0
`;

/** Four shards of six columns, of which shard k has k times so many rows. */
export function writeShards(folder: string, rows = 10) {
  const stream = randomStream(7, 1);
  const random = () => 2 * stream() - 1;
  for (let k = 1; k <= 4; k++) {
    const m = k * rows;
    const A = Float64Array.from({ length: 6 * m }, random);
    const b = Float64Array.from({ length: m }, (_, i) => 2 * A[i] - A[i + m] + 0.5 * A[i + 2 * m] + random());
    writeFileSync(join(folder, `A-${k}.npy`), npy(A, [m, 6]));
    writeFileSync(join(folder, `b-${k}.npy`), npy(b));
  }
}
