// The two kinds of surface over (p, q, w). An exponent α stands for the power cone |w| ≤ p^α · q^(1 − α), with Chares's
// barrier, and an exponent of 0 for the exponential cone w ≤ p · log(q / p).
import { Numbers } from "../support/views";

/** Beyond this margin a multiplier's last entry is as good as zero. */
const LARGEST_MARGIN = 80.0;
const MOST_STEPS = 30;

/** Above zero exactly inside the cone, or else inside its dual. */
export function marginOf(alpha: f64, isDual: bool, p: f64, q: f64, w: f64): f64 {
  if (alpha == 0 && isDual) return w < 0 && q > 0 ? 1 - p / w + Math.log(-q / w) : NaN;
  if (!(p > 0 && q > 0)) return NaN;
  if (alpha == 0) return p * Math.log(q / p) - w;
  if (isDual) {
    p /= alpha;
    q /= 1 - alpha;
  }
  return alpha * Math.log(p / q) + Math.log(q / abs(w));
}

/** Writes the s̃ at which the barrier's gradient is minus this multiplier. False if that is not strictly inside the dual cone. */
export function findShadow(alpha: f64, p: f64, q: f64, w: f64, out: Numbers): bool {
  const margin = marginOf(alpha, true, p, q, w);
  if (!(margin > 0)) return false;
  if (alpha == 0) findExponentialShadow(margin, q, w, out);
  else findPowerShadow(alpha, 2 * margin, p, q, w, out);
  return true;
}

/** With ω = −1 / (w · p̃), the equations come down to ω + log(1 + ω) = the margin. */
function findExponentialShadow(margin: f64, q: f64, w: f64, out: Numbers): void {
  // The left side is concave, so from below Newton's method rises to the root.
  let omega = max(margin / 2, margin - Math.log1p(margin));
  for (let step = omega; step > 1e-8 * omega; omega += step)
    step = ((margin - omega - Math.log1p(omega)) * (1 + omega)) / (2 + omega);
  out[0] = -1 / (w * omega);
  out[1] = (1 + 1 / omega) / q;
  out[2] = out[0] * Math.log(out[1] / out[0]) + 1 / w;
}

/** With τ = −1 / (w · w̃), the equations come down to one, which is nearly linear in log τ. */
function findPowerShadow(alpha: f64, margin: f64, p: f64, q: f64, w: f64, out: Numbers): void {
  const beta = 1 - alpha;
  let tau = margin < LARGEST_MARGIN ? Math.expm1(margin) / 4 : Infinity;
  for (let i = 0, step = 1.0; i < MOST_STEPS && tau < Infinity && abs(step) > 1e-7; i++) {
    const a = (tau * (1 + alpha)) / alpha;
    const b = (tau * (1 + beta)) / beta;
    const value = 2 * alpha * Math.log1p(a) + 2 * beta * Math.log1p(b) - Math.log1p(2 * tau);
    step = (margin - value) / (2 * ((alpha * a) / (1 + a) + (beta * b) / (1 + b) - tau / (1 + 2 * tau)));
    tau *= Math.exp(step);
  }
  out[0] = (alpha / tau + 1 + alpha) / p;
  out[1] = (beta / tau + 1 + beta) / q;
  out[2] = tau < Infinity ? -1 / (tau * w) : 0;
}
