import { LIMITS } from "../../model/limits";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder } from "../../model/sparse-matrix";
import { quote } from "../wording";
import { NONNEGATIVE, type Domain } from "./conic-program";
import type { FieldLines } from "./field-lines";

type Entry = [row: number, column: number, value: number];

/** These entries in the top left corner, and the identity below them. */
function basisOf(size: number, corner: Entry[]): SparseMatrix {
  const builder = new SparseBuilder();
  for (const entry of corner) builder.add(...entry);
  for (let i = 1 + Math.max(...corner.map(([row]) => row)); i < size; i++) builder.add(i, i, 1);
  return builder.build(size, size);
}

const HALF_ROOT = Math.SQRT1_2;
/** 2pq ≥ ‖u‖² with p, q ≥ 0 is ‖((p − q)/√2, u)‖ ≤ (p + q)/√2. */
const ROTATION: Entry[] = [
  [0, 0, HALF_ROOT],
  [0, 1, HALF_ROOT],
  [1, 0, HALF_ROOT],
  [1, 1, -HALF_ROOT],
];
/** CBF's (t, s, r) has t ≥ s·exp(r/s), which is our order reversed. */
const EXPONENTIAL: Entry[] = [
  [0, 2, 1],
  [1, 1, 1],
  [2, 0, 1],
];
/** Its dual has t ≥ −r·exp(s/r − 1), so (r − s, −r, t) is in the exponential cone. */
const DUAL_EXPONENTIAL: Entry[] = [
  [0, 2, 1],
  [0, 1, -1],
  [1, 2, -1],
  [2, 0, 1],
];

const INTERVALS = new Map<string, Domain>([
  ["F", { kind: "interval", lower: -Infinity, upper: Infinity }],
  ["L+", NONNEGATIVE],
  ["L-", { kind: "interval", lower: -Infinity, upper: 0 }],
  ["L=", { kind: "interval", lower: 0, upper: 0 }],
]);

/** The cones that a CBF file can name, as linear images of the solver's own. */
export class CbfCones {
  private readonly weights = { POW: [] as Float64Array[], "POW*": [] as Float64Array[] };
  private readonly known = new Map<string, Domain>();

  /** Reads the body of POWCONES or POW*CONES. */
  readWeights(lines: FieldLines, family: "POW" | "POW*"): void {
    const count = lines.expectField("the number of cones").count("cone", LIMITS.cones);
    let left = lines.count("weight", LIMITS.dimension);
    const header = lines.fault("The cones' numbers of weights do not add up to this.");
    for (lines.endLine(); this.weights[family].length < count;) {
      const length = lines
        .expectField("a cone's number of weights")
        .integer("a number of weights", 1, LIMITS.dimension);
      if ((left -= length) < 0) throw header;
      const weights = new Float64Array(length).map(() => {
        lines.endLine();
        const weight = lines.expectField("a weight").number("a weight");
        if (weight > 0) return weight;
        throw lines.fault("A power cone's weights must be above zero.");
      });
      lines.endLine();
      const largest = weights.reduce((a, b) => Math.max(a, b));
      const total = weights.reduce((sum, weight) => sum + weight / largest, 0);
      const shares = weights.map((weight) => weight / largest / total);
      if (length > 1 && shares.some((share) => share < Number.EPSILON))
        throw lines.fault("This cone's weights are too far apart for double precision.", "bad-number");
      this.weights[family].push(shares);
    }
    if (left > 0) throw header;
  }

  /** Reads a line such as `Q 3`. */
  read(lines: FieldLines): { domain: Domain; size: number } {
    const name = lines.expectField("a cone").word("a cone").toUpperCase();
    const [, index, family] = /^@(\d+):(POW\*?)$/.exec(name) ?? [];
    const weights = family ? this.weights[family as "POW" | "POW*"].at(Number(index)) : undefined;
    if (family && !weights)
      throw lines.fault(`No ${family}CONES section above has a cone ${index}. They count from 0.`);
    if (!weights && !INTERVALS.has(name) && !["Q", "QR", "EXP", "EXP*"].includes(name))
      throw lines.fault(`${quote(lines.field)} is not a cone. Use F, L+, L-, L=, Q, QR, EXP, EXP*, @0:POW or @0:POW*.`);
    const isExponential = name.startsWith("EXP");
    const least = weights?.length ?? (name === "QR" ? 2 : 1);
    const size = lines.integer("the cone's size", least, LIMITS.dimension);
    if (isExponential && size !== 3) throw lines.fault("An exponential cone has 3 entries.");
    lines.endLine();
    const key = `${weights ? `${family} ${weights.length > 2 ? index : weights[0]}` : name} ${weights?.length} ${size}`;
    const domain =
      this.known.get(key) ?? (weights ? powerDomain(weights, size, family === "POW*") : namedDomain(name, size));
    this.known.set(key, domain);
    return { domain, size };
  }
}

function namedDomain(name: string, size: number): Domain {
  const interval = INTERVALS.get(name);
  if (interval) return interval;
  if (name.startsWith("EXP"))
    return {
      kind: "cone",
      cone: { kind: "exponential" },
      basis: basisOf(3, name === "EXP" ? EXPONENTIAL : DUAL_EXPONENTIAL),
    };
  if (size === (name === "Q" ? 1 : 2)) return NONNEGATIVE;
  return {
    kind: "cone",
    cone: { kind: "second-order", size },
    ...(name === "QR" && { basis: basisOf(size, ROTATION) }),
  };
}

/** Π p_i^w_i ≥ ‖u‖. The dual cone has p_i / w_i in place of p_i. */
function powerDomain(weights: Float64Array, size: number, isDual: boolean): Domain {
  if (size === weights.length) return NONNEGATIVE;
  if (weights.length === 1) return namedDomain("Q", size);
  if (size > 3) {
    const scale = isDual ? Math.exp(-weights.reduce((sum, weight) => sum + weight * Math.log(weight), 0)) : 1;
    return { kind: "mean", weights, scale };
  }
  const basis = isDual
    ? basisOf(3, [
        [0, 0, 1 / weights[0]],
        [1, 1, 1 / weights[1]],
      ])
    : undefined;
  return { kind: "cone", cone: { kind: "power", exponent: weights[0] }, basis };
}
