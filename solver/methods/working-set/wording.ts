export const ADMM_PHASE = "Accelerated ADMM on a working set of columns, with an active-set polish beside it.";
export const CHECK_PHASE = "The residuals of the answer, after any polish, over all columns.";

export interface RoundSummary {
  rounds: number;
  /** The size of the largest working set, and how the last one's systems were solved. */
  largest: number;
  method: string;
}

export function describeSplitting({ rounds, largest, method }: RoundSummary, cols: number, polished: boolean): string {
  if (rounds === 0) return "Least squares with shrinkage. No entry left its starting point.";
  const sets = rounds === 1 ? `a working set of ${largest}` : `${rounds} working sets of up to ${largest}`;
  const columns = rounds === 1 && largest === cols ? "all columns" : `${sets} of the ${cols} columns`;
  const polish = polished ? " An active-set polish gave the last digits." : "";
  return `Two blocks on ${columns}: least squares, updated by ${method}, and shrinkage.${polish}`;
}
