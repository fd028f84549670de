import type { EntrywiseAtom } from "../atom";
import { inUnits, single, times } from "../cone-form";

export const relEntr: EntrywiseAtom = {
  name: "rel_entr",
  summary: "The relative entropy, entry by entry.",
  formula: "a log(a / b), for a, b ≥ 0",
  parameters: [
    { name: "a", description: "An expression or a constant, not negative." },
    { name: "b", description: "What a is measured against, not negative." },
  ],
  takes: "entries",
  curvature: () => "convex",
  sign: () => "unknown",
  monotonicity: (_call, _signs, index) => (index === 1 ? "falling" : "neither"),
  domain: () => "nonnegative",
  value: (_call, a, b) => (a < 0 || b < 0 ? Infinity : a === 0 ? 0 : a * Math.log(Math.abs(a / b))),
  /** The least t with a · exp(−t / a) ≤ b. */
  coneForm(form, _call, a, b) {
    const [[first, unit], [second, secondUnit]] = [inUnits(form, a), inUnits(form, b)];
    const result = single(form.variable());
    form.inCone({ kind: "exponential" }, [times(-1, result), first, second]);
    return [...times(unit, result), [a, Math.log(unit / secondUnit)]];
  },
  againstConstant(index, other) {
    if (!(other > 0)) return undefined;
    return index === 0
      ? { atom: "entr", weight: -1, slope: -Math.log(other), constant: 0 }
      : { atom: "log", weight: -other, slope: 0, constant: other * Math.log(other) };
  },
};
