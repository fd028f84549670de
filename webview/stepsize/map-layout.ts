import type { TrialRun } from "../../solver/model/analysis-report";
import type { Span } from "../charts/spec";

export type Corner = [x: number, y: number];

/** The plot's frame, in the units of its view box. */
export const FRAME = { left: 52, right: 412, top: 8, bottom: 268 };
/** A run colours no more than this share of the plot on each side of itself, so that untried regions stay blank. */
const REACH = 0.11;
/** Each axis spans at least this factor, and this much more than its runs on each side. */
const LEAST_SPAN = 8;
const MARGIN = 1.4;
/** A run whose α / ρ is further than this factor from the median is left out, since it would squash the rest. */
const FARTHEST = 1e4;
/** A run that takes this many times the least iterations has the faintest shade. */
export const FAINTEST = 6;

export interface Cell {
  trial: TrialRun;
  centre: Corner;
  /** The part of the plot that is nearer to this run than to any other. */
  corners: Corner[];
  /** From 1 for the quickest run to 0 for a much slower one. */
  strength: number;
}

/** Places runs on logarithmic axes of ρ and α / ρ, on which the region of good pairs is upright. */
export class MapLayout {
  readonly rho: Span;
  readonly ratio: Span;
  readonly least: number;
  /** By rising ρ, and then by rising α. */
  readonly cells: Cell[];

  constructor(all: TrialRun[]) {
    const ratios = all.map(({ rho, alpha }) => alpha / rho).sort((a, b) => a - b);
    const middle = ratios[ratios.length >> 1];
    const trials = all.filter(({ rho, alpha }) => Math.abs(Math.log(alpha / rho / middle)) < Math.log(FARTHEST));
    this.rho = spanOf(trials.map(({ rho }) => rho));
    this.ratio = spanOf(trials.map(({ rho, alpha }) => alpha / rho));
    this.least = Math.min(...trials.map(({ outcome, iterations }) => (outcome === "solved" ? iterations : Infinity)));
    const sorted = trials.toSorted((a, b) => a.rho - b.rho || a.alpha - b.alpha);
    const centres = sorted.map((trial) => this.place(trial));
    this.cells = sorted.map((trial, k) => ({
      trial,
      centre: centres[k],
      corners: centres.reduce((corners, other) => nearerPart(corners, centres[k], other), boxAround(centres[k])),
      strength: Math.max(0, 1 - Math.log(trial.iterations / this.least) / Math.log(FAINTEST)),
    }));
  }

  x(rho: number): number {
    return FRAME.left + (FRAME.right - FRAME.left) * shareOf(rho, this.rho);
  }

  y(ratio: number): number {
    return FRAME.bottom - (FRAME.bottom - FRAME.top) * shareOf(ratio, this.ratio);
  }

  place({ rho, alpha }: Pick<TrialRun, "rho" | "alpha">): Corner {
    return [this.x(rho), this.y(alpha / rho)];
  }

  /** The pair at a place in the plot, to two digits. */
  pairAt([x, y]: Corner): Pick<TrialRun, "rho" | "alpha"> {
    const rho = Number(valueAt((x - FRAME.left) / (FRAME.right - FRAME.left), this.rho).toPrecision(2));
    const ratio = valueAt((FRAME.bottom - y) / (FRAME.bottom - FRAME.top), this.ratio);
    return { rho, alpha: Number((ratio * rho).toPrecision(2)) };
  }

  /** The nearest cell in a direction, for the arrow keys. */
  neighbour(from: Cell, [dx, dy]: Corner): Cell {
    const distance = ({ centre: [x, y] }: Cell): number => {
      const [right, down] = [x - from.centre[0], y - from.centre[1]];
      const ahead = right * dx + down * dy;
      return ahead > 0 ? ahead + 2 * Math.abs(right * dy - down * dx) : Infinity;
    };
    return this.cells.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best), from);
  }
}

function spanOf(values: number[]): Span {
  const [min, max] = [Math.min(...values), Math.max(...values)];
  const margin = Math.max(MARGIN, Math.sqrt(LEAST_SPAN / (max / min)));
  return [min / margin, max * margin];
}

function shareOf(value: number, [min, max]: Span): number {
  return Math.log(value / min) / Math.log(max / min);
}

function valueAt(share: number, [min, max]: Span): number {
  return min * (max / min) ** share;
}

function boxAround([x, y]: Corner): Corner[] {
  const [across, down] = [REACH * (FRAME.right - FRAME.left), REACH * (FRAME.bottom - FRAME.top)];
  const [left, right] = [Math.max(FRAME.left, x - across), Math.min(FRAME.right, x + across)];
  const [top, bottom] = [Math.max(FRAME.top, y - down), Math.min(FRAME.bottom, y + down)];
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
}

/** Cuts a convex polygon along the bisector of two points, and keeps the side of the first. */
function nearerPart(corners: Corner[], [x, y]: Corner, [otherX, otherY]: Corner): Corner[] {
  const beyond = ([u, v]: Corner): number =>
    (u - (x + otherX) / 2) * (otherX - x) + (v - (y + otherY) / 2) * (otherY - y);
  return corners.flatMap((corner, k) => {
    const next = corners[(k + 1) % corners.length];
    const [here, there] = [beyond(corner), beyond(next)];
    const kept = here <= 0 ? [corner] : [];
    if (here * there >= 0) return kept;
    const share = here / (here - there);
    const crossing: Corner = [corner[0] + share * (next[0] - corner[0]), corner[1] + share * (next[1] - corner[1])];
    return [...kept, crossing];
  });
}
