import type { Axis, ChartSpec, Guide, Series } from "../charts/spec";
import { formatNumber, formatRate } from "../format";
import type { Analysis } from "../messages";
import { BASES, BOUNDS } from "./bounds";

/** The theorem's bound can be many decades under everything else. Past this factor it is named at the edge. */
const FARTHEST_THEOREM = 300;

export function rateSpec(analysis: Analysis): ChartSpec {
  const { alpha, rate, rateCurve, stepsize } = analysis;
  const x = alphaAxis(analysis);
  const guides = BOUNDS.flatMap(({ name, label }): Guide[] => {
    const bound = stepsize[name];
    // Two lines in one place would only hide each other.
    const isRepeat =
      name === "fromStart" && Math.abs(Math.log((bound?.value ?? 0) / (stepsize.stability?.value ?? 0))) < 0.1;
    if (!bound || isRepeat) return [];
    const text = bound.basis === "proved" ? label : `${label} (estimate)`;
    const guide: Guide = { axis: "x", value: bound.value, ...BASES[bound.basis], label: text };
    if (bound.value >= x.min) return [guide];
    return [{ ...guide, value: x.min, style: "labelOnly", label: `← ${text} ${formatNumber(bound.value, 2)}` }];
  });
  // Its label keeps to the half of the chart that the curve is not in.
  const labelBelow = (rate.predicted ?? rate.measured ?? 0) > 1;
  guides.push({
    axis: "x",
    value: alpha,
    ink: "text",
    style: "bold",
    label: `α = ${formatNumber(alpha, 3)}`,
    labelBelow,
  });

  const series: Series[] = [];
  if (rateCurve.length > 0) {
    series.push({
      label: "Predicted rate",
      ink: 0,
      style: "bold",
      x: rateCurve.map((p) => p.alpha),
      y: rateCurve.map((p) => p.rate),
    });
  }
  if (rate.measured !== null)
    series.push({ label: "Measured rate", ink: "text", style: "dots", x: [alpha], y: [rate.measured] });
  const atRecommended = stepsize.recommended === null ? undefined : rateAt(rateCurve, stepsize.recommended);
  if (stepsize.recommended !== null && atRecommended !== undefined) {
    series.push({ label: "Recommended α", ink: 3, style: "ring", x: [stepsize.recommended], y: [atRecommended] });
  }

  return {
    title: "Rate against stepsize",
    summary: `The factor by which the error changes each iteration, against α. Predicted at the current α: ${formatRate(rate.predicted)}.  The bounds are listed below.`,
    x,
    y: rateAxis(analysis),
    series,
    shadeAbove: 1,
    guides: [
      { axis: "y", value: 1, ink: "bad", style: "dotted", label: "diverges above 1" },
      ...guides.sort((a, b) => a.value - b.value),
    ],
    subtitle: `${analysis.method} with ρ = ${formatNumber(analysis.rho)}`,
  };
}

/** The curve's value, read off between its two nearest points as the chart draws it. */
function rateAt(curve: Analysis["rateCurve"], alpha: number): number | undefined {
  const after = curve.findIndex((point) => point.alpha >= alpha);
  if (after <= 0) return curve.at(0)?.alpha === alpha ? curve[0].rate : undefined;
  const [low, high] = [curve[after - 1], curve[after]];
  return low.rate + ((high.rate - low.rate) * Math.log(alpha / low.alpha)) / Math.log(high.alpha / low.alpha);
}

function alphaAxis({ alpha, rateCurve, stepsize }: Analysis): Axis & { min: number } {
  const { theorem, descent, twoBlock, stability, fromStart, recommended } = stepsize;
  const marked = [alpha, descent?.value, twoBlock?.value, stability?.value, fromStart?.value, recommended];
  const values = [...marked, ...rateCurve.map((point) => point.alpha)].flatMap((value) => value || []);
  if (theorem && theorem.value * FARTHEST_THEOREM >= Math.min(...values)) values.push(theorem.value);
  return { label: "Dual stepsize α", logarithmic: true, min: Math.min(...values) / 2, max: 2 * Math.max(...values) };
}

/** What matters is the dip under 1, so a steep rise beyond it is cut off and leaves room for the labels. */
function rateAxis({ rate, rateCurve }: Analysis): Axis {
  const current = [rate.predicted ?? 1, rate.measured ?? 1];
  const dip = 1 - Math.min(...current, ...rateCurve.map((point) => point.rate));
  const rise = Math.max(...current) - 1;
  const depth = dip > 0 ? dip : Math.max(rise, 0.05);
  const max = 1 + Math.max(0.6 * depth, Math.min(1.5 * rise, 3 * depth));
  return { label: "Error factor per iteration", min: Math.max(0, 1 - 1.15 * depth), max };
}
