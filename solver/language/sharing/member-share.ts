import type { SourceRange } from "../../model/diagnostic";
import { dense } from "../../model/matrix";
import { type Shape, sizeOf } from "../../model/problem";
import type { Ranks } from "../../model/ranks";
import type { Budget } from "../budget";
import type { ModelDocument } from "../document";
import { ABANDONED } from "../evaluate/abandoned";
import { Fault, type Finding } from "../finding";
import { bare, withAxes } from "../labels/attach";
import { Axis } from "../labels/axis";
import type { Declaration } from "../names";
import type { IndexedSum } from "../syntax/tree";
import { spread } from "../values/entrywise";
import { broadcastLinear } from "../values/linear";
import * as V from "../values/value";
import { findRoles, type Role } from "./roles";
import { findSpreadIndices } from "./spread-families";

/** What a rank tells the others of its part of a sum. */
interface PartialSum {
  shape: Shape;
  isLinear: boolean;
  labels: (Axis["labels"] | undefined)[];
}

const END_OF_MODEL = -1;

/**
 * Makes a reading take only this rank's members. With P ranks, a sum over members becomes P times the rank's own variable
 * parts plus the constants of all. So the whole model's objective and rows are the means of the ranks', whatever else they hold.
 */
export class MemberShare {
  private document: ModelDocument | undefined;
  private indices = new Set<Declaration>();
  private readonly roles = new Map<string, Role>();
  /** The values of spread indices, numbered as they first appear. */
  private readonly positions = new Map<string, number>();
  /** Set on all ranks at once, when an error has kept one of them from a sum. */
  private isOutOfStep = false;

  constructor(private readonly ranks: Ranks) {}

  get memberCount(): number {
    return this.positions.size;
  }

  /** Gives the reason, if the model cannot be shared out. */
  plan(document: ModelDocument): Finding | undefined {
    const indices = findSpreadIndices(document);
    if (!(indices instanceof Set)) return indices;
    const roles = findRoles(document, indices);
    if (!(roles instanceof Map)) return roles;
    [this.document, this.indices] = [document, indices];
    for (const [statement, role] of roles) this.roles.set(keyOf(document.lines.rangeOf(statement)), role);
    return undefined;
  }

  /** Of the statement that made a variable, a constraint or an output. */
  roleAt(range: SourceRange): Role | undefined {
    return this.roles.get(keyOf(range));
  }

  /** Where a member such as `x{3,1}` comes in its family, by its first index. */
  positionOf(name: string): number {
    let label = name.slice(name.indexOf("{") + 1, name.lastIndexOf("}"));
    while (!this.positions.has(label) && label.includes(",")) label = label.slice(0, label.lastIndexOf(","));
    return this.positions.get(label) ?? 0;
  }

  /** Whether this rank takes this step of a loop. Members are dealt out in turn. */
  takes(index: Declaration, value: number | string): boolean {
    if (!this.indices.has(index)) return true;
    const position = this.positions.get(String(value)) ?? this.positions.size;
    this.positions.set(String(value), position);
    return position % this.ranks.count === this.ranks.rank;
  }

  isSpread({ bindings }: IndexedSum): boolean {
    return bindings.some(({ name }) => this.indices.has(this.document?.meanings.get(name) as Declaration));
  }

  /** `own` is the sum of this rank's steps, if it took any. */
  joinSum(node: IndexedSum, own: V.Value | undefined, budget: Budget): V.Value {
    const labels = [0, 1].map((dimension) => own?.axes?.[dimension]?.labels);
    const parts = this.meet(node.start, own && { shape: own.shape, isLinear: own.kind === "linear", labels });
    if (!parts) throw ABANDONED;
    const shape = parts.reduce<Shape>(
      (common, part) => V.commonShape(common, part.shape, (first, second) => `add ${first} and ${second}`),
      V.SCALAR,
    );
    const [rows, cols] = commonAxes(parts);
    const value = own && bare(own);
    const ownEntries = value?.kind === "constant" ? V.entriesOf(value, budget) : value?.constant;
    const entries = new Float64Array(sizeOf(shape));
    if (ownEntries?.length === 1) entries.fill(ownEntries[0]);
    else if (value && ownEntries) entries.set(spread(ownEntries, value.shape, shape, budget));
    this.ranks.sum(entries);
    if (!V.isFiniteArray(entries)) throw V.overflow();
    if (!parts.some(({ isLinear }) => isLinear))
      return withAxes({ ...V.constantOf(dense(V.rowsOf({ shape }), V.colsOf({ shape }), entries)), shape }, rows, cols);
    const ownParts =
      value?.kind === "linear" ? broadcastLinear(V.linear(value.shape, value.parts), shape, budget).parts : [];
    const scaled = ownParts.map((part) => V.rescaled(part, this.ranks.count));
    return withAxes(V.linear(shape, scaled, entries), rows, cols);
  }

  /** Call it after the reading, however that ended. Says whether all ranks came through the same sums. */
  finish(): boolean {
    return this.meet(END_OF_MODEL, undefined) !== undefined;
  }

  private meet(place: number, part: PartialSum | undefined): PartialSum[] | undefined {
    if (this.isOutOfStep) return undefined;
    const all = this.ranks.exchange({ place, part });
    this.isOutOfStep = all.some((each) => each.place !== place);
    return this.isOutOfStep ? undefined : all.flatMap((each) => each.part ?? []);
  }
}

function keyOf({ line, column }: SourceRange): string {
  return `${line}:${column}`;
}

function commonAxes(parts: PartialSum[]): (Axis | undefined)[] {
  if (new Set(parts.map(({ labels }) => JSON.stringify(labels))).size > 1) {
    const message = "Across ranks, the steps of a sum must all have the same labels in the same order.";
    throw new Fault("not-distributable", message);
  }
  return parts.at(0)?.labels.map((labels) => labels && Axis.ifDistinct(labels, "the sum")) ?? [];
}
