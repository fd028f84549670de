import type { BoundName, StepsizeBound } from "../../solver/model/analysis-report";
import type { Settings } from "../../solver/model/settings";
import type { Ink } from "../charts/spec";
import type { Analysis } from "../messages";

export const BOUNDS: { name: BoundName; label: string }[] = [
  { name: "theorem", label: "Theorem" },
  { name: "descent", label: "Descent" },
  { name: "twoBlock", label: "Two-block" },
  { name: "stability", label: "Stability" },
  { name: "fromStart", label: "From start" },
];

/** Colour, line and word all differ, so that no one of them has to carry the difference. */
export const BASES: Record<StepsizeBound["basis"], { ink: Ink; style: "solid" | "dashed" }> = {
  proved: { ink: "good", style: "solid" },
  estimated: { ink: "warning", style: "dashed" },
};

/**
 * What to write so that the model runs as it did in the best trial. That α holds only for its own method and ρ, so
 * those go with it unless the model's options already say the same.
 */
export function recommendedSettings(analysis: Analysis, options: Partial<Settings>): Partial<Settings> | undefined {
  const { method, stepsize } = analysis;
  const { rho, alpha } = stepsize.tuned ?? { rho: analysis.rho, alpha: stepsize.recommended };
  if (alpha === null) return undefined;
  return { ...(options.rho !== rho && { rho }), alpha, ...(options.method !== method && { method }) };
}
