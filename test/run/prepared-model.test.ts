import { afterEach, describe, expect, it, vi } from "vitest";
import { freeBytes } from "../../solver/linalg/heap";
import * as ordering from "../../solver/linalg/sparse-ldl/elimination";
import * as scaling from "../../solver/reduce/scaling/equilibrate";
import { runSweep } from "../../solver/run/sweep";
import { expectNear } from "../support/solve";

afterEach(() => vi.restoreAllMocks());

/** The point of the plane Σ slope · x_i = total that is nearest to zero, with a chain of rows that never bind. */
const NEAREST = `param total = 1
param slope = 1
var x[400]
minimize sum_squares(x)
subject to
  plane: slope * sum(x) == total
  diff(x) <= 1`;

function sweep(name, values) {
  const [orderings, scalings] = [vi.spyOn(ordering, "planElimination"), vi.spyOn(scaling, "equilibrate")];
  const { runs } = runSweep({ file: "model.admm", text: NEAREST }, { name, values });
  const objectives = runs.map(({ report }) => report.objective);
  return { objectives, orderings: orderings.mock.calls.length, scalings: scalings.mock.calls.length };
}

describe("a model that is solved again", () => {
  it("is neither ordered nor scaled again for a new right side", () => {
    const { objectives, ...counts } = sweep("total", [1, 2, -3]);
    expectNear(objectives, [1 / 400, 4 / 400, 9 / 400], 1e-6);
    expect(counts).toEqual({ orderings: 1, scalings: 1 });
  });

  it("keeps its ordering when a matrix has new values", () => {
    const { objectives, ...counts } = sweep("slope", [1, 2, 4]);
    expectNear(objectives, [1 / 400, 1 / 1600, 1 / 6400], 1e-6);
    expect(counts).toEqual({ orderings: 1, scalings: 3 });
  });

  it("gives back all its memory", () => {
    sweep("slope", [1, 2]);
    const before = freeBytes();
    sweep("slope", [1, 2]);
    expect(freeBytes()).toBe(before);
  });
});
