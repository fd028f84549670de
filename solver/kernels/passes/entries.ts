import { Input, Output } from "../support/arrays";

export function holdsOnly(values: Input<f64>, value: f64): bool {
  for (let i = 0; i < values.length; i++) if (values[i] != value) return false;
  return true;
}

export function areEqual(a: Input<f64>, b: Input<f64>): bool {
  if (a.length != b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] != b[i]) return false;
  return true;
}

/** out[k] = first + k */
export function countFrom(first: i32, out: Output<i32>): void {
  for (let k = 0; k < out.length; k++) out[k] = first + k;
}

/** −1 if there is none. */
export function findNotFinite(values: Input<f64>): i32 {
  for (let i = 0; i < values.length; i++) if (!isFinite(values[i])) return i;
  return -1;
}
