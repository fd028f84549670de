/** A residual owes nothing to the user's units or zero if it is within this many tolerances without their help. */
export const EXCUSE_MARGIN = 100;

export interface Excuses {
  /** Whether some residual was small only beside its floor. */
  floors: boolean;
  /** Whether that of a row or a bound was. */
  primalFloors?: boolean;
  /** The gap, if it was small only beside the objective's linear part, whose size depends on where zero is. */
  gap: number;
}
