import type { Cone } from "../../model/cone";
import type { SourceRange } from "../../model/diagnostic";
import type { LinearMap } from "../../model/matrix";
import type { Term } from "../../model/problem";
import type { ConvexFunction } from "../../atoms/convex-function";
import type { Composite, Piece, SmoothPiece } from "../../reduce/composite";

/** Consecutive rows of Ex = q: a constraint, or the equation z = Cx + d that defines an auxiliary block. */
export interface NamedRows {
  name: string;
  offset: number;
  size: number;
  range: SourceRange;
}

/** scale · map is the part of E_k that lies in these rows. */
export interface Link {
  rows: NamedRows;
  scale: number;
  map: LinearMap;
}

/** A summand of g_k: the piece's function of scale · map · x_k + constant. */
export interface SmoothSummand {
  piece: SmoothPiece;
  scale: number;
  map: LinearMap;
  constant: Float64Array;
}

/** One x_k of (1.1), with f_k = g_k + h_k and its columns E_k. The linear term is in `BlockForm.linear`. */
export interface Block {
  name: string;
  role: "variable" | "slack" | "auxiliary";
  offset: number;
  size: number;
  range: SourceRange;
  g: SmoothSummand[];
  /** With the indicator of X_k. Absent when it is zero. */
  h?: ConvexFunction;
  /** The terms that h stands for. */
  terms: Term[];
  /** X_k, by what Assumption A(g) asks of it. */
  set: "compact" | "polyhedral" | Cone["kind"];
  links: Link[];
}

/**
 * The paper's form (1.1): minimise c'x + Σ g_k(x_k) + h_k(x_k) subject to Ex = q. The user's variables and rows keep
 * their places at the front of x and q, so a solution is read off without copying.
 */
export interface BlockForm {
  model: Composite;
  blocks: Block[];
  rowGroups: NamedRows[];
  linear: Float64Array;
  q: Float64Array;
  /** For each of the user's rows, the entry of x that is its slack, or −1 for an equation. Then a'x − slack = q. */
  slackOf: Int32Array;
  /** The pieces that were given a block z, by the rows z − Cx = d. Their multiplier is a subgradient of the piece. */
  auxiliaries: { piece: Piece; block: Block; rows: NamedRows }[];
}

/**
 * Splits the sweep into runs of consecutive blocks that share no row. The blocks of such a group do not see each
 * other, so they may be updated in any order or at once, and they act as a single block.
 */
export function independentGroups<Item>(items: readonly Item[], blockOf: (item: Item) => Block): Item[][] {
  const groups: Item[][] = [];
  const taken = new Set<NamedRows>();
  for (const item of items) {
    const { links } = blockOf(item);
    if (groups.length === 0 || links.some((link) => taken.has(link.rows))) {
      groups.push([]);
      taken.clear();
    }
    groups[groups.length - 1].push(item);
    for (const link of links) taken.add(link.rows);
  }
  return groups;
}
