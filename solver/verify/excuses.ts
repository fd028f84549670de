export { EXCUSE_MARGIN } from "../linalg/generated/passes";

export interface Excuses {
  /** Whether some residual was small only beside its floor. */
  floors: boolean;
  /** Whether that of a row or a bound was. */
  primalFloors?: boolean;
  /** The gap, if it was small only beside the objective's linear part, whose size depends on where zero is. */
  gap: number;
}
