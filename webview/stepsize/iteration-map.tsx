import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { TrialRun } from "../../solver/model/analysis-report";
import { describeOutcome, isUnstable, ownTrial } from "../../solver/model/stepsize-verdict";
import { ticksOf } from "../charts/ticks";
import { Section } from "../controls/layout";
import { formatCount, formatNumber } from "../format";
import type { Analysis } from "../messages";
import { type Cell, type Corner, FAINTEST, FRAME, MapLayout } from "./map-layout";

export type Pair = Pick<TrialRun, "rho" | "alpha">;

const [WIDTH, HEIGHT] = [420, 308];
const ARROWS: Partial<Record<string, Corner>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const LOGARITHMIC = { label: "", logarithmic: true };
/** A pointer this near to a run's dot means that run. */
const SNAP = 7;

/** Every trial run, over ρ and α / ρ. `onTry` gets the pair that is clicked. */
export function IterationMap({ analysis, onTry }: { analysis: Analysis; onTry: (pair: Pair) => void }): JSX.Element {
  const { trials, stepsize } = analysis;
  const layout = useMemo(() => new MapLayout(trials), [trials]);
  const [chosen, choose] = useState<Pair | undefined>(undefined);
  const cellOf = (pair: Pair | null | undefined): Cell | undefined =>
    layout.cells.find(({ trial }) => trial.rho === pair?.rho && trial.alpha === pair.alpha);
  const [current, tuned, seen] = [cellOf(ownTrial(analysis)), cellOf(stepsize.tuned), cellOf(chosen)];

  const pairUnder = (event: JSX.TargetedMouseEvent<SVGSVGElement>): Pair | undefined => {
    const box = event.currentTarget.getBoundingClientRect();
    const [x, y] = [
      ((event.clientX - box.left) * WIDTH) / box.width,
      ((event.clientY - box.top) * HEIGHT) / box.height,
    ];
    if (x < FRAME.left || x > FRAME.right || y < FRAME.top || y > FRAME.bottom) return undefined;
    const distance = ({ centre }: Cell): number => Math.hypot(centre[0] - x, centre[1] - y);
    const nearest = layout.cells.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    return distance(nearest) <= SNAP ? nearest.trial : layout.pairAt([x, y]);
  };
  const onClick = (event: JSX.TargetedMouseEvent<SVGSVGElement>): void => {
    const pair = pairUnder(event);
    if (pair) onTry(pair);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const direction = ARROWS[event.key];
    if (direction) choose(seen ? layout.neighbour(seen, direction).trial : (tuned ?? layout.cells[0]).trial);
    else if (event.key === "Enter" && chosen) onTry(chosen);
    else return;
    event.preventDefault();
  };

  return (
    <Section title="Iterations over ρ and α">
      {/* The attribute is spelled in lower case, as SVG needs it. */}
      <svg
        class="plot plot-map"
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="application"
        aria-label="Map of the trial runs. The arrow keys move between runs, and Enter solves with one."
        tabindex={0}
        onMouseMove={(event) => choose(pairUnder(event))}
        onMouseLeave={() => choose(undefined)}
        {...{ onClick, onKeyDown }}
      >
        <pattern id="unstable" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
          <rect class="hatch-ground" width="7" height="7" />
          <rect class="hatch" width="1.5" height="7" />
        </pattern>
        {layout.cells.map((cell) => (
          <polygon points={cell.corners.join(" ")} {...paintOf(cell)} />
        ))}
        {layout.cells.map(({ centre: [x, y] }) => (
          <circle class="run-dot" cx={x} cy={y} r="1.4" />
        ))}
        <Axes layout={layout} />
        {current && <rect class="mark" x={current.centre[0] - 5} y={current.centre[1] - 5} width="10" height="10" />}
        {tuned && <circle class="mark" cx={tuned.centre[0]} cy={tuned.centre[1]} r="7" />}
        {chosen && <circle class="chosen" cx={layout.place(chosen)[0]} cy={layout.place(chosen)[1]} r="4" />}
      </svg>
      <p class="plot-readout" aria-live="polite">
        {chosen
          ? `ρ = ${formatNumber(chosen.rho)}, α = ${formatNumber(chosen.alpha)}: ${seen ? describeOutcome(seen.trial) : "not run yet"}.`
          : "Click a point to solve once with its ρ and α."}
      </p>
      <Key least={layout.least} />
    </Section>
  );
}

function paintOf({ trial, strength }: Cell): { class: string; fill?: string } {
  if (isUnstable(trial)) return { class: "cell-unstable", fill: "url(#unstable)" };
  if (trial.outcome === "unfinished") return { class: "cell-unfinished" };
  const share = Math.round(18 + 72 * strength ** 2);
  return { class: "cell-solved", fill: `color-mix(in srgb, var(--series-0) ${share}%, var(--page))` };
}

function Axes({ layout }: { layout: MapLayout }): JSX.Element {
  const { left, right, top, bottom } = FRAME;
  return (
    <g>
      <rect class="frame" x={left} y={top} width={right - left} height={bottom - top} />
      {ticksOf(LOGARITHMIC, ...layout.rho, 9).map((rho) => (
        <g transform={`translate(${layout.x(rho)} ${bottom})`}>
          <line class="frame" y2="4" />
          <text y="17">{formatNumber(rho, 2)}</text>
        </g>
      ))}
      {ticksOf(LOGARITHMIC, ...layout.ratio, 12).map((ratio) => (
        <g transform={`translate(${left} ${layout.y(ratio)})`}>
          <line class="frame" x2="-4" />
          <text class="text-end" x="-7" y="4">
            {formatNumber(ratio, 2)}
          </text>
        </g>
      ))}
      <text x={(left + right) / 2} y={HEIGHT - 5}>
        Penalty ρ
      </text>
      <text transform={`translate(11 ${(top + bottom) / 2}) rotate(-90)`}>α / ρ</text>
    </g>
  );
}

function Key({ least }: { least: number }): JSX.Element {
  return (
    <ul class="plot-key">
      {Number.isFinite(least) && (
        <li>
          {formatCount(least)} <span class="key key-ramp" /> {formatCount(FAINTEST * least)} iterations
        </li>
      )}
      <li>
        <span class="key key-unstable" /> diverges or circles
      </li>
      <li>
        <span class="key key-unfinished" /> stopped early
      </li>
      <li>
        <span class="key key-mark" /> current
      </li>
      <li>
        <span class="key key-mark key-round" /> recommended
      </li>
    </ul>
  );
}
