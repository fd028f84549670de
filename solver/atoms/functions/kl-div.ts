import type { Atom } from "../atom";
import { difference } from "../cone-form";
import { relEntr } from "./rel-entr";

export const klDiv: Atom = {
  name: "kl_div",
  summary: "The Kullback–Leibler divergence, entry by entry.",
  formula: "a log(a / b) − a + b, for a, b ≥ 0",
  parameters: relEntr.parameters,
  takes: "entries",
  curvature: () => "convex",
  sign: () => "nonnegative",
  monotonicity: () => "neither",
  domain: () => "nonnegative",
  value: (call, a, b) => Math.max(0, relEntr.value(call, a, b) - a + b),
  coneForm: (form, call, a, b) => [...relEntr.coneForm(form, call, a, b), ...difference(b, a)],
  againstConstant(index, other) {
    const [form, sign] = [relEntr.againstConstant?.(index, other), index === 0 ? -1 : 1];
    return form && { ...form, slope: form.slope + sign, constant: form.constant - sign * other };
  },
};
