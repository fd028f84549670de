// The rules only ever fail to show convexity. To say that a model is not convex takes points that prove it.
import { entryCount } from "../../model/matrix";
import { sizeOf } from "../../model/problem";
import { randomStream } from "../../model/random-stream";
import { entriesAt } from "../values/point";
import { computedUnder, operandsOf } from "../values/sources";
import { rowsOf, type Value, type VariableSource } from "../values/value";

const POINTS_ON_A_LINE = 13;
const MOST_LINES = 150;
/** Entries handled in one search, which is run at every keystroke for as long as the error stands. */
const MOST_WORK = 3_000_000;
const SCALES = [1, 4, 0.25, 20, 500];
/** A difference below this share of the values on the line may be rounding. */
const NOISE = 1e-6;

/** One entry's values at equally spaced points of a line, and the difference among them that is no rounding. */
export type Proof = (values: number[], noise: number) => boolean;

/** A point lies above the chord of its neighbours. */
export const BENDS_DOWN: Proof = (values, noise) =>
  values.some((middle, at) => {
    const gap = middle - (values[at - 1] + values[at + 1]) / 2;
    return Number.isFinite(gap) && gap > noise;
  });

/** Between two points where the value is below zero lies one where it is above. */
export const LEAVES_AND_RETURNS: Proof = (values, noise) => {
  const isInside = (value: number): boolean => Number.isFinite(value) && value < -noise;
  const between = values.slice(values.findIndex(isInside), Math.max(0, values.findLastIndex(isInside)));
  return between.some((value) => Number.isFinite(value) && value > noise);
};

function randomPoint({ variable, shape }: VariableSource, draw: () => number, random: () => number): Float64Array {
  const { lower, upper, symmetric, cone } = variable;
  const point = new Float64Array(sizeOf(shape)).map((_, k) => {
    const drawn = draw();
    if (drawn >= lower[k] && drawn <= upper[k]) return drawn;
    const step = Math.min(Math.abs(drawn), random() * (upper[k] - lower[k]));
    return drawn < lower[k] ? lower[k] + step : upper[k] - step;
  });
  const n = rowsOf({ shape });
  for (let j = 0; symmetric && j < n; j++) {
    for (let i = 0; i < j; i++) point[i + j * n] = point[j + i * n] *= cone ? 0 : 1;
    if (cone) point[j + j * n] = Math.abs(point[j + j * n]);
  }
  return point;
}

/** Tries random lines within the variables' bounds, the same at every reading, for an entry that gives the proof. */
export function hasWitness(value: Value, proof: Proof): boolean {
  const computed = computedUnder([value]);
  const parts = [value, ...computed.flatMap(operandsOf)].flatMap((each) => (each.kind === "linear" ? each.parts : []));
  const variables = [...new Set(parts.flatMap(({ source }) => (source.kind === "variable" ? source : [])))];
  // A function of a matrix may decompose it.
  const work =
    parts.reduce((total, { map, source }) => total + entryCount(map) + map.rows + sizeOf(source.shape) + 100, 0) +
    computed.reduce(
      (total, source) =>
        total + (source.kind === "term" && !source.isSpectral ? 0 : sizeOf(operandsOf(source)[0].shape) ** 1.5),
      0,
    );
  const random = randomStream(0);
  const lines = Math.min(MOST_LINES, Math.floor(MOST_WORK / (POINTS_ON_A_LINE * work)));
  for (let line = 0; line < lines; line++) {
    const scale = SCALES[line % SCALES.length];
    // Many functions are defined only above zero, so every third line stays there.
    const draw = (): number => scale * (line % 3 === 2 ? random() : 2 * random() - 1);
    const ends = new Map(variables.map((source) => [source, [0, 1].map(() => randomPoint(source, draw, random))]));
    const samples = Array.from({ length: POINTS_ON_A_LINE }, (_, at) =>
      entriesAt(value, (source) => {
        const [from, to] = ends.get(source) ?? [];
        return from.map((start, k) => start + (at / (POINTS_ON_A_LINE - 1)) * (to[k] - start));
      }),
    );
    const isProved = samples[0].some((_, entry) => {
      const values = samples.map((sample) => sample[entry]);
      return proof(values, NOISE * Math.max(scale, ...values.filter(Number.isFinite).map(Math.abs)));
    });
    if (isProved) return true;
  }
  return false;
}
