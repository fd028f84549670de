import type { Point, Program } from "../program";
import type { Rewrite } from "../reduction";
import { ScaledProgram } from "./scaled-program";

/** Changes the units of a program's entries and of its objective, so that its numbers are near 1. */
export const scaling: Rewrite<Program, Point, ScaledProgram> = {
  accepts: () => true,
  apply(program, arena) {
    const reduced = new ScaledProgram(program, arena);
    const [scaled, original] = [reduced.createPoint(), reduced.createPoint()];
    return {
      reduced,
      forward: (point) => (reduced.scale(point, scaled), scaled),
      invert: (point) => (reduced.unscale(point, original), original),
      update: (changed, later) => reduced.update(changed, later),
    };
  },
};
