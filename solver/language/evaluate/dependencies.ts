import type { Declaration, Names } from "../names";
import { childrenOf, type Expression } from "../syntax/tree";

/** Which declarations an expression reads from outside itself. */
export class Dependencies {
  private readonly known = new Map<Expression, Declaration[]>();

  constructor(private readonly meanings: Names["meanings"]) {}

  of(node: Expression): Declaration[] {
    let reads = this.known.get(node);
    if (!reads) this.known.set(node, (reads = this.find(node)));
    return reads;
  }

  private find(node: Expression): Declaration[] {
    const meaning = node.kind === "name" ? this.meanings.get(node) : undefined;
    if (meaning) return [meaning];
    const reads = new Set(childrenOf(node).flatMap((child) => this.of(child)));
    return [...reads].filter(({ name }) => name.start < node.start || name.start >= node.end);
  }
}
