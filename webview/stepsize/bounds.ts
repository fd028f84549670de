import type { BoundName, StepsizeBound } from "../../solver/model/analysis-report";
import type { Settings } from "../../solver/model/settings";
import type { Ink } from "../charts/spec";
import { formatSetting } from "../format";
import type { Analysis } from "../messages";

export const BOUNDS: { name: BoundName; label: string }[] = [
  { name: "theorem", label: "Theorem" },
  { name: "descent", label: "Descent" },
  { name: "twoBlock", label: "Two-block" },
  { name: "stability", label: "Stability" },
];

/** Colour, line and word all differ, so that no one of them has to carry the difference. */
export const BASES: Record<StepsizeBound["basis"], { ink: Ink; style: "solid" | "dashed" }> = {
  proved: { ink: "good", style: "solid" },
  estimated: { ink: "warning", style: "dashed" },
};

/**
 * What to write so that the model runs as analysed. The recommended α holds only for the analysed method and ρ, so
 * those go with it unless the model's options already say the same. ρ is rounded as it is shown.
 */
export function recommendedSettings(analysis: Analysis, options: Partial<Settings>): Partial<Settings> | undefined {
  const { method, rho, stepsize } = analysis;
  if (stepsize.recommended === null) return undefined;
  return {
    alpha: stepsize.recommended,
    ...(options.rho !== rho && { rho: Number(formatSetting(rho)) }),
    ...(options.method !== method && { method }),
  };
}
