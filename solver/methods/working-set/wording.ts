type Phase = readonly [name: string, description: string];

export const ADMM_PHASE: Phase = [
  "ADMM",
  "Accelerated ADMM on a working set of columns, with an active-set polish beside it.",
];
export const QUASI_NEWTON_PHASE: Phase = [
  "Quasi-Newton",
  "Limited-memory BFGS steps on a working set of columns, stopping at kinks and bounds.",
];
export const CHECK_PHASE: Phase = ["Check", "The residuals of the answer, after any polish, over all columns."];

export interface RoundSummary {
  rounds: number;
  /** The size of the largest working set, and how the last one's systems were solved. */
  largest: number;
  method: string;
}

export function describeSplitting(
  { rounds, largest, method }: RoundSummary,
  cols: number,
  hasLosses: boolean,
  polished: boolean,
): string {
  if (rounds === 0) return "No entry left its starting point.";
  const sets = rounds === 1 ? `a working set of ${largest}` : `${rounds} working sets of up to ${largest}`;
  const columns = rounds === 1 && largest === cols ? "all columns" : `${sets} of the ${cols} columns`;
  if (hasLosses) return `One block on ${columns}, updated by ${method}.`;
  const polish = polished ? " An active-set polish gave the last digits." : "";
  return `Two blocks on ${columns}: least squares, updated by ${method}, and shrinkage.${polish}`;
}
