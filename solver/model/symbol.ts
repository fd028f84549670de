import type { Shape } from "./shape";

/** The labels of one axis. A long list is cut. */
export interface SymbolLabels {
  first: readonly string[];
  count: number;
}

export interface TablePreview {
  /** The keys come first. `texts` holds the first distinct values of a text column. */
  columns: { name: string; isKey: boolean; texts?: string[] }[];
  /** The first rows of the first columns, with "" for an empty cell. */
  rows: string[][];
}

/** What an editor can learn about a declared name only by evaluating the model. */
export interface ModelSymbol {
  name: string;
  /** Absent for a family whose members differ in shape. */
  shape?: Shape;
  labels?: [rows: SymbolLabels | null, columns: SymbolLabels | null];
  /** Of a scalar constant. */
  value?: number;
  table?: TablePreview;
  /** The number of members, for a family. */
  members?: number;
  /** The first members' labels, for a family over labels. */
  memberLabels?: string[];
  /** Set for a constraint, whose name may also be that of a value. */
  isConstraint?: boolean;
}

/** What the rules of convexity know of one expression of a model. */
export interface ExpressionFacts {
  /** Offsets into the text, in UTF-16 units. The end is exclusive. */
  start: number;
  end: number;
  shape: Shape;
  curvature: "constant" | "affine" | "convex" | "concave" | "unknown";
  sign: "zero" | "nonnegative" | "nonpositive" | "unknown";
  /** Such as " (for k = 1)", inside a family or a sum. */
  step?: string;
}
