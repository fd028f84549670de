import type { Curve, FittedRate } from "../../model/history";

const FEWEST_POINTS = 4;

/** Fits a line to the logarithm of a residual over the later half of the iterations from `since` to `until`. */
export function fitRate(curve: Pick<Curve, "iterations" | "values">, since = 0, until = Infinity): FittedRate | null {
  const end = Math.min(until, curve.iterations.at(-1) ?? 0);
  const points = curve.iterations
    .map((iteration, k) => ({ iteration, logarithm: Math.log(curve.values[k]) }))
    .filter(
      (point) => 2 * point.iteration >= since + end && point.iteration <= end && Number.isFinite(point.logarithm),
    );
  if (points.length < FEWEST_POINTS) return null;

  const meanIteration = points.reduce((sum, point) => sum + point.iteration, 0) / points.length;
  const meanLogarithm = points.reduce((sum, point) => sum + point.logarithm, 0) / points.length;
  let covariance = 0;
  let variance = 0;
  for (const { iteration, logarithm } of points) {
    covariance += (iteration - meanIteration) * (logarithm - meanLogarithm);
    variance += (iteration - meanIteration) ** 2;
  }
  const slope = covariance / variance;
  const from = points[0].iteration;
  const atStart = Math.exp(meanLogarithm + slope * (from - meanIteration));
  return { factor: Math.exp(slope), atStart, from, to: points[points.length - 1].iteration };
}
