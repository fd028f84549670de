import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Spectrum } from "../../solver/model/analysis-report";
import { workingLimit } from "../../solver/model/stepsize-verdict";
import { Section } from "../controls/layout";
import { Segments } from "../controls/tabs";
import { describeRate, formatNumber, formatRate } from "../format";
import type { Analysis } from "../messages";
import { type Disc, nearestSpectrum, outermostDisc, WHOLE_DISC, withConjugates } from "./spectrum-layout";

const [WIDTH, HEIGHT] = [420, 308];
const VIEWS = [
  { value: false, label: "Whole circle" },
  { value: true, label: "Close up" },
];

/** The eigenvalues of the iteration at the solution, for the α that a slider chooses. */
export function EigenvaluePlot({ analysis }: { analysis: Analysis }): JSX.Element {
  const { spectra, missing, stepsize } = analysis;
  const [alpha, setAlpha] = useState<number | undefined>(undefined);
  const [isClose, setClose] = useState(false);
  if (spectra.length === 0) {
    return (
      <Section title="Eigenvalues">
        <p class="muted">{missing.rateCurve ?? "Analyze again to see them."}</p>
      </Section>
    );
  }
  const index = nearestSpectrum(spectra, alpha ?? analysis.alpha);
  const shown = spectra[index];
  const limit = workingLimit(analysis);
  const failsSooner = limit !== undefined && limit < 0.9 * (stepsize.stability?.value ?? Infinity);
  const side = shown.rate > 1 ? "outside the circle" : "inside the circle";
  const reading = `α = ${formatNumber(shown.alpha, 3)}: largest modulus ${formatRate(shown.rate)}, ${side}; ${describeRate(shown.rate)}.`;
  return (
    <Section title="Eigenvalues" tools={<Segments label="Scale" tabs={VIEWS} selected={isClose} onSelect={setClose} />}>
      <Picture spectra={spectra} shown={shown} disc={isClose ? outermostDisc(spectra) : WHOLE_DISC} />
      <p class="plot-readout">{reading}</p>
      <label class="plot-slider">
        α
        <input
          type="range"
          aria-label="α of the eigenvalues"
          aria-valuetext={reading}
          min={0}
          max={spectra.length - 1}
          value={index}
          onInput={(event) => setAlpha(spectra[event.currentTarget.valueAsNumber].alpha)}
        />
      </label>
      <p class="caption">
        Of the iteration near the solution{stepsize.stability?.basis === "proved" ? "" : ", estimated"}. An error grows
        if one is outside the unit circle. Faint dots are those of other values of α.{" "}
        {failsSooner && `From the model's start, runs already fail above α = ${formatNumber(limit, 3)}.`}
      </p>
    </Section>
  );
}

function Picture({ spectra, shown, disc }: { spectra: Spectrum[]; shown: Spectrum; disc: Disc }): JSX.Element {
  const scale = HEIGHT / 2 / disc.radius;
  const x = (re: number): number => WIDTH / 2 + scale * (re - disc.re);
  const y = (im: number): number => HEIGHT / 2 - scale * (im - disc.im);
  // What lies outside the picture is drawn at its edge, so that no unstable eigenvalue is lost from sight.
  const within = (value: number, end: number): number => Math.max(4, Math.min(end - 4, value));
  const trail = spectra.flatMap(withConjugates).map(([re, im]) => `M${x(re).toFixed(1)} ${y(im).toFixed(1)}h0`);
  const outside = withConjugates(shown).filter(([re, im]) => Math.hypot(re, im) > 1 + 1e-5 && shown.rate > 1);
  const inside = withConjugates(shown).filter(([re, im]) => !outside.some(([u, v]) => u === re && v === im));
  return (
    <svg
      class="plot"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="img"
      aria-label={`Eigenvalues against the unit circle: ${inside.length} inside and ${outside.length} outside.`}
    >
      <circle class="unit-circle" cx={x(0)} cy={y(0)} r={scale} />
      <path class="axis" d={`M0 ${y(0)}H${WIDTH}M${x(0)} 0V${HEIGHT}`} />
      <text x={x(1) + 9} y={y(0) + 15}>
        1
      </text>
      <text x={x(-1) - 12} y={y(0) + 15}>
        −1
      </text>
      <path class="trail" d={trail.join("")} />
      {inside.map(([re, im]) => (
        <circle class="eigenvalue" cx={x(re)} cy={y(im)} r="3.5" />
      ))}
      {outside.map(([re, im]) => (
        <path
          class="eigenvalue-outside"
          d={`M${within(x(re), WIDTH) - 4} ${within(y(im), HEIGHT) - 4}l8 8m0 -8l-8 8`}
        />
      ))}
    </svg>
  );
}
