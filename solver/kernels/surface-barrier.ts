// The interior method's passes over exponential or power cones.
import { SurfaceBarrier } from "./cones/surface-barrier";
import { marginOf } from "./cones/surfaces";
import { Numbers, numbersAt } from "./support/views";

const BISECTIONS = 7;
const SHRINK = 0.7;

export function scaleSurfaces(record: usize, slackLeads: bool, factors: usize): bool {
  const cones = changetype<SurfaceBarrier>(record);
  for (let k = 0; k < cones.count; k++) if (!cones.scale(k, slackLeads, numbersAt(factors).from(9 * k))) return false;
  return true;
}

/** Without a predicted step, both of its addresses are 0. */
export function aimSurfaces(record: usize, target: f64, slackStep: usize, multiplierStep: usize, out: usize): void {
  const cones = changetype<SurfaceBarrier>(record);
  for (let k = 0; k < cones.count; k++)
    cones.aim(k, target, slackStep != 0, numbersAt(slackStep), numbersAt(multiplierStep), numbersAt(out).from(3 * k));
}

export function longestSurfaceStep(record: usize, isDual: bool, steps: usize, limit: f64): f64 {
  const cones = changetype<SurfaceBarrier>(record);
  const step = numbersAt(steps);
  for (let k = 0; k < cones.count; k++) {
    if (staysInside(cones, k, isDual, step, limit)) continue;
    let outside = limit;
    while (limit > f64.MIN_VALUE && !staysInside(cones, k, isDual, step, (limit *= SHRINK))) outside = limit;
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (limit + outside) / 2;
      if (staysInside(cones, k, isDual, step, middle)) limit = middle;
      else outside = middle;
    }
  }
  return limit;
}

function staysInside(cones: SurfaceBarrier, k: i32, isDual: bool, step: Numbers, length: f64): bool {
  const point = isDual ? cones.multiplier : cones.slack;
  const p = 3 * k + cones.places[0];
  const q = 3 * k + cones.places[1];
  const w = 3 * k + cones.places[2];
  const alpha = cones.exponents[k];
  return (
    marginOf(alpha, isDual, point[p] + length * step[p], point[q] + length * step[q], point[w] + length * step[w]) > 0
  );
}
