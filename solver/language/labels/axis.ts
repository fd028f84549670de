import type { Indices } from "../../model/algebra/rearrange";
import type { AxisLabels } from "../../model/labels";

const NUMERAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/** Labels that are spelt out only once they are needed: a million of them take longer to join than to read. */
export interface LabelRecipe {
  length: number;
  labelAt(position: number): string;
}

export function spellOut({ length, labelAt }: LabelRecipe, most = length): string[] {
  const labels = new Array<string>(Math.min(length, most));
  for (let k = 0; k < labels.length; k++) labels[k] = labelAt(k);
  return labels;
}

/** The labels of the rows or of the columns of a value. Values that share one need no matching. */
export class Axis {
  private positions?: Map<string, number>;
  private numeric?: boolean;
  private readonly orders = new WeakMap<Axis, Int32Array>();

  constructor(
    private source: AxisLabels | LabelRecipe,
    /** Where the labels come from, for messages, as in "the rows of plants.csv". */
    readonly origin: string,
  ) {}

  /** Labels name positions, so a list that repeats one gives no axis. */
  static ifDistinct(labels: AxisLabels, origin: string): Axis | undefined {
    const axis = new Axis(labels, origin);
    return axis.index().size === labels.length ? axis : undefined;
  }

  get length(): number {
    return this.source.length;
  }

  get labels(): AxisLabels {
    if ("labelAt" in this.source) this.source = spellOut(this.source);
    return this.source;
  }

  first(count: number): AxisLabels {
    return "labelAt" in this.source ? spellOut(this.source, count) : this.source.slice(0, count);
  }

  /** The labels are numbers, such as years or part numbers. */
  get isNumeric(): boolean {
    return (this.numeric ??=
      this.first(1).every((label) => NUMERAL.test(label)) && this.labels.every((label) => NUMERAL.test(label)));
  }

  /** -1 if it is absent. An accent may be part of its letter in one file and follow it in another. */
  positionOf(label: string): number {
    const index = this.index();
    return index.get(label) ?? index.get(label.normalize("NFC")) ?? index.get(label.normalize("NFD")) ?? -1;
  }

  /** Where each label of the other axis is on this one, or -1. */
  positionsOf(other: Axis): Int32Array {
    let order = this.orders.get(other);
    if (!order) {
      order = new Int32Array(other.length);
      const [own, theirs] = [this.labels, other.labels];
      for (let k = 0; k < order.length; k++) order[k] = own[k] === theirs[k] ? k : this.positionOf(theirs[k]);
      this.orders.set(other, order);
    }
    return order;
  }

  /** In whatever order. */
  hasLabelsOf(other: Axis): boolean {
    return this === other || (this.length === other.length && !this.positionsOf(other).includes(-1));
  }

  /** The positions must be distinct. */
  subset(positions: Indices): Axis {
    const labels = { length: positions.length, labelAt: (k: number): string => this.labels[positions[k]] };
    return new Axis(labels, this.origin.replace(/^(?:the part taken of )?/, "the part taken of "));
  }

  /** These labels, and then those that only the other has. */
  union(other: Axis): Axis {
    const order = this.positionsOf(other);
    const added = other.labels.filter((_, k) => order[k] < 0);
    return added.length === 0 ? this : new Axis(this.labels.concat(added), `${this.origin} or ${other.origin}`);
  }

  private index(): Map<string, number> {
    if (!this.positions) {
      this.positions = new Map();
      const { labels } = this;
      for (let k = 0; k < labels.length; k++) this.positions.set(labels[k], k);
    }
    return this.positions;
  }
}

export type Axes = readonly [rows: Axis | undefined, cols: Axis | undefined];

/** 0 for the rows, 1 for the columns. */
export type Dimension = 0 | 1;

export const DIMENSIONS = [0, 1] as const;

export function across(dimension: Dimension): Dimension {
  return dimension === 0 ? 1 : 0;
}
