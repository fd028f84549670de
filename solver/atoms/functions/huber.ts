import { formatNumber } from "../../model/naming";
import { type AtomCall, sizeOf } from "../../model/problem";
import { ANY_EXPRESSION, type Atom, LIKE_A_NORM } from "../atom";
import { hingeOf, single } from "../cone-form";
import { type EntryRule, EntrywiseSum, mapEntries, proxEntries } from "../entrywise-sum";

export const huber: Atom = {
  name: "huber",
  summary: "Huber's loss of each entry.",
  formula: "e² for |e| ≤ M, else 2M|e| − M²",
  parameters: [
    ANY_EXPRESSION,
    { name: "M", description: "Where the loss turns from quadratic to linear; above zero.", constant: "number" },
  ],
  takes: "entries",
  ...LIKE_A_NORM,
  fault(call) {
    const message = `The threshold of huber must be a number above zero, but this is ${formatNumber(thresholdOf(call))}.`;
    return thresholdOf(call) > 0 ? undefined : { parameter: "M", message };
  },
  value: (call, entry) => loss(thresholdOf(call), entry),
  /** A part of the entry is paid for by its square, and the rest by its magnitude. */
  coneForm(form, call, entry) {
    const slope = 2 * thresholdOf(call);
    const inner = form.variable();
    return [...hingeOf(form, [...single(entry), [inner, -1]], -slope, slope), ...form.squares([single(inner)])];
  },
  term: {
    create: (term, shape, arena) => new EntrywiseSum(ruleFor(thresholdOf(term.function)), term, sizeOf(shape), arena),
    isSmooth: true,
    isPiecewiseQuadratic: true,
    isCoercive: true,
    far: (call) => ({ kind: "sloped", like: { atom: "abs" }, factor: 2 * thresholdOf(call) }),
  },
};

function thresholdOf({ number = 1 }: AtomCall): number {
  return number;
}

function clip(threshold: number, entry: number): number {
  return Math.max(-threshold, Math.min(threshold, entry));
}

function loss(threshold: number, entry: number): number {
  const clipped = clip(threshold, entry);
  return clipped * (2 * entry - clipped);
}

function ruleFor(threshold: number): EntryRule {
  return {
    // It is linear beyond the threshold, so not strictly convex.
    traits: { errorBound: "none", strictlyConvex: false },
    values: mapEntries((entry) => loss(threshold, entry)),
    prox: proxEntries((entry, step) => {
      const inner = entry / (1 + 2 * step);
      return Math.abs(inner) <= threshold ? inner : entry - Math.sign(entry) * 2 * step * threshold;
    }),
    farSlopes: { left: -2 * threshold, right: 2 * threshold },
    derivatives: {
      first: mapEntries((entry) => 2 * clip(threshold, entry)),
      second: mapEntries((entry) => (Math.abs(entry) <= threshold ? 2 : 0)),
      least: 0,
      greatest: 2,
    },
  };
}
