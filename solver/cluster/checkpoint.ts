import { existsSync, readFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import type { Arena } from "../linalg/heap";
import { createIterate, type Iterate, type Saver } from "../methods/across/conference";
import { type Diagnostic, FILE_START } from "../model/diagnostic";
import { unscaled } from "../model/matrix";
import { type Constraint, declaredVariables } from "../model/problem";
import type { Piece } from "../reduce/composite";
import { WriteError, writeWhole } from "../report/export/write-whole";
import { fingerprintOf } from "./fingerprint";
import type { Part } from "./part";

const FORMAT = "ADMM Workbench checkpoint 1";
/** A large iterate is saved less often than asked, so that saving takes at most one part in this many of the run. */
const RUN_PER_SAVE = 10;
/** Of a term's data, to tell it from the other members'. */
const SAMPLED_ENTRIES = 64;
const ROUNDING = 1e-10;

export interface CheckpointPlan {
  path: string;
  /** Between two saves. */
  seconds: number;
}

/** An iterate by the model's own names, so that it does not matter which rank held what. */
interface Saved {
  format: string;
  iterations: number;
  /** Working sets keep none. */
  rho?: number;
  /** Present if the run had not ended with an answer. */
  unfinished?: Demands;
  vectors: Map<string, Float64Array>;
}

/** What decides whether a model can be feasible, as far as that is cheap to compare. */
interface Demands {
  params: string;
  /** A weighted sum of all finite limits, which is the same on any number of ranks but for rounding. */
  limits: number;
}

/** A stretch of a rank's iterate. The saved vector is the sum of its holders', or with one holder the lowest rank's. */
interface Slot {
  key: string;
  values: Float64Array;
  holders: number;
}

/** Rank 0 reads and writes the file. All ranks make each call together. */
export class Checkpoint implements Saver {
  readonly diagnostics: Diagnostic[] = [];
  private earlierIterations = 0;
  private nextSave: number;
  private readonly demands: Demands;

  constructor(
    private readonly plan: CheckpointPlan,
    private readonly part: Part,
    private readonly iterations: () => number,
  ) {
    this.nextSave = performance.now() + 1000 * plan.seconds;
    this.demands = demandsOf(part);
  }

  /** Nothing if there is no file yet, or if `diagnostics` has gained an error. */
  load(arena: Arena): { point: Iterate; rho?: number } | undefined {
    const { overlap, model } = this.part;
    const { path } = this.plan;
    const saved = overlap.ranks.broadcast(overlap.ranks.rank === 0 && existsSync(path) ? readSaved(path) : undefined);
    if (saved === undefined) return undefined;
    if (typeof saved === "string") return this.note("error", "bad-checkpoint", `${path} ${saved}. Name another file.`);
    const point = createIterate(model, arena);
    // On a model with no answer the multipliers run away, and would take as long again to come back.
    const keepsDuals = !saved.unfinished || areAlike(saved.unfinished, this.demands);
    let missing = 0;
    for (const { key, values, holders } of this.slotsOf(point)) {
      if (!keepsDuals && !key.startsWith("var ")) continue;
      const stored = saved.vectors.get(key);
      if (stored?.length === values.length) values.set(stored.map((value) => value / holders));
      else if (key.startsWith("var ")) missing++;
    }
    if (overlap.total(missing) > 0) {
      const message = `${path} is the checkpoint of a model with other variables. Remove it, or name another file.`;
      return this.note("error", "bad-checkpoint", message);
    }
    overlap.disown(point.ownDuals);
    this.earlierIterations = saved.iterations;
    this.note("info", "resumed", `Resumed from ${path}, which was saved after iteration ${saved.iterations}.`);
    return { point, rho: keepsDuals ? saved.rho : undefined };
  }

  isDue(): boolean {
    return this.part.overlap.ranks.rank === 0 && performance.now() >= this.nextSave;
  }

  save(point: Iterate, rho?: number, isSolved = false): void {
    const started = performance.now();
    const all = this.part.overlap.ranks.collect(this.slotsOf(point)).flat();
    if (this.part.overlap.ranks.rank > 0) return;
    const vectors = new Map<string, Float64Array>();
    for (const { key, values, holders } of all) {
      const first = vectors.get(key);
      if (!first) vectors.set(key, values);
      else if (holders > 1) values.forEach((value, k) => (first[k] += value));
    }
    const iterations = this.earlierIterations + this.iterations();
    const saved: Saved = { format: FORMAT, iterations, rho, unfinished: isSolved ? undefined : this.demands, vectors };
    try {
      writeWhole(this.plan.path, serialize(saved));
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      if (!this.diagnostics.some(({ code }) => code === "checkpoint-failed"))
        this.note("warning", "checkpoint-failed", error.message);
    }
    const now = performance.now();
    this.nextSave = now + Math.max(1000 * this.plan.seconds, RUN_PER_SAVE * (now - started));
  }

  private slotsOf({ x, y, subgradients, ownDuals = new Float64Array(x.length) }: Iterate): Slot[] {
    const { problem, model, holdersOf } = this.part;
    const variables = declaredVariables(problem).filter(({ name }) => name !== "");
    return [
      ...variables.flatMap(({ name, offset, lower }) => [
        { key: `var ${name}`, values: x.subarray(offset, offset + lower.length), holders: 1 },
        { key: `own dual ${name}`, values: ownDuals.subarray(offset, offset + lower.length), holders: 1 },
      ]),
      ...problem.constraints.map((constraint) => ({
        key: `dual ${constraint.name}`,
        values: y.subarray(constraint.offset, constraint.offset + constraint.lower.length),
        holders: holdersOf(constraint),
      })),
      ...model.coupled.map((piece, k) => ({ key: `slope ${this.keyOf(piece)}`, values: subgradients[k], holders: 1 })),
    ];
  }

  /** A term has no name, so it goes by a sample of its data. One that is not found only starts from zero. */
  private keyOf({ terms, argument: { parts, constant } }: Piece): string {
    const { variables } = this.part.model.problem;
    const samples = parts.map((part) => {
      const { map } = unscaled(part.map);
      return [variables[part.variable].name, "values" in map ? map.values.subarray(0, SAMPLED_ENTRIES) : map.kind];
    });
    return fingerprintOf([terms.map((term) => term.function.atom), constant, samples]);
  }

  private note(severity: Diagnostic["severity"], code: string, message: string): undefined {
    this.diagnostics.push({ severity, code, message, file: this.part.problem.file, ...FILE_START });
    return undefined;
  }
}

function demandsOf({ problem, overlap, holdersOf }: Part): Demands {
  const weigh = (limits: Float64Array): number =>
    limits.reduce((total, limit, k) => (Number.isFinite(limit) ? total + limit * Math.sqrt(k + 2) : total), 0);
  const weighBoth = ({ lower, upper }: Pick<Constraint, "lower" | "upper">): number => weigh(lower) + 2 * weigh(upper);
  let limits = 0;
  for (const variable of declaredVariables(problem)) limits += weighBoth(variable);
  for (const constraint of problem.constraints) limits += weighBoth(constraint) / holdersOf(constraint);
  const params = fingerprintOf(problem.parameters.map(({ name, value }) => [name, value]));
  return { params, limits: overlap.total(limits) };
}

function areAlike(a: Demands, b: Demands): boolean {
  return a.params === b.params && Math.abs(a.limits - b.limits) <= ROUNDING * Math.abs(a.limits);
}

/** The checkpoint, or the end of a sentence that says what is wrong with the file. */
function readSaved(path: string): Saved | string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    return `cannot be read (${(error as NodeJS.ErrnoException).code})`;
  }
  try {
    const saved = deserialize(bytes) as Saved;
    const isWhole =
      saved.format === FORMAT && (saved.rho ?? 1) > 0 && [...saved.vectors.values()].every(isFiniteVector);
    return isWhole ? saved : "is not a checkpoint";
  } catch {
    return "is not a checkpoint, or is damaged";
  }
}

function isFiniteVector(values: unknown): boolean {
  return values instanceof Float64Array && values.every(Number.isFinite);
}
