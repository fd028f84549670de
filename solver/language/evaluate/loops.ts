import type { Declaration, Names } from "../names";
import { childrenOf, type Expression } from "../syntax/tree";
import type { Item } from "../tables/table";
import { quote } from "../wording";

export interface RunningIndex {
  value: number | string;
  /** When it took that value. Every step of every loop has a tick of its own. */
  tick: number;
  /** This step included. */
  stepsLeft: number;
}

/** The indices of the families and sums that are being run, and what stays the same from one step to the next. */
export class Loops {
  /** Outermost first. */
  readonly indices = new Map<Declaration, RunningIndex>();
  private readonly latest = new Map<Expression, { tick: number; value: Item }>();
  private clock = 0;

  constructor(
    private readonly meanings: Names["meanings"],
    private readonly reads = new Map<Expression, Declaration[]>(),
  ) {}

  get isRunning(): boolean {
    return this.indices.size > 0;
  }

  /** " (for k = 3)" inside a family or a sum, else nothing. */
  get circumstances(): string {
    const values = Array.from(
      this.indices,
      ([{ name }, { value }]) => `${name.text} = ${typeof value === "string" ? quote(value) : value}`,
    );
    return values.length > 0 ? ` (for ${values.join(", ")})` : "";
  }

  step(index: Declaration, value: number | string, stepsLeft: number): void {
    this.indices.set(index, { value, tick: ++this.clock, stepsLeft });
  }

  finish(index: Declaration): void {
    this.indices.delete(index);
    if (!this.isRunning) this.latest.clear();
  }

  /** The declarations that an expression reads from outside itself. */
  readsOf(node: Expression): Declaration[] {
    let reads = this.reads.get(node);
    if (!reads) {
      const meaning = node.kind === "name" ? this.meanings.get(node) : undefined;
      const inner = new Set(meaning ? [meaning] : childrenOf(node).flatMap((child) => this.readsOf(child)));
      this.reads.set(
        node,
        (reads = [...inner].filter(({ name }) => name.start < node.start || name.start >= node.end)),
      );
    }
    return reads;
  }

  /** The running indices that an expression reads. */
  indicesOf(node: Expression): RunningIndex[] {
    return this.readsOf(node).flatMap((read) => this.indices.get(read) ?? []);
  }

  /** The expression's last value, if no index that it reads has moved on since. */
  recall(node: Expression): Item | undefined {
    const latest = this.latest.get(node);
    return latest && latest.tick === this.tickOf(node) ? latest.value : undefined;
  }

  keep(node: Expression, value: Item): void {
    const tick = this.tickOf(node);
    if (tick < this.clock) this.latest.set(node, { tick, value });
  }

  private tickOf(node: Expression): number {
    let tick = 0;
    for (const read of this.readsOf(node))
      if (read.kind === "index") tick = Math.max(tick, this.indices.get(read)?.tick ?? 0);
    return tick;
  }
}
