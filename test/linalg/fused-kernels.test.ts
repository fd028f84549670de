// Runs the kernels' tests again on the binary that the command line uses.
import { expect, it } from "vitest";
import { preferFusedKernels } from "../../solver/linalg/fused-kernels";
import { withArena } from "../../solver/linalg/heap";
import { dot } from "../../solver/linalg/vector";

preferFusedKernels();
await import("./vector.test");
await import("./operator.test");
await import("./dense.test");
await import("./symmetric-eigen.test");
await import("./threads.test");

it("rounds a product and a sum only once", () => {
  withArena((arena) => {
    // Entries 0 and 8 meet in one running sum: −1 + (1 + 2⁻³⁰)(1 − 2⁻³⁰), which is 0 if the product is rounded first.
    const [x, y] = [arena.vector(16), arena.vector(16)];
    [x[0], y[0], x[8], y[8]] = [-1, 1, 1 + 2 ** -30, 1 - 2 ** -30];
    expect(dot(x, y)).toBe(-(2 ** -60));
  });
});
