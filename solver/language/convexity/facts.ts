import type { ExpressionFacts } from "../../model/symbol";
import type { Span } from "../syntax/tree";
import type { Item } from "../tables/table";
import { curvatureOf } from "./curvature";
import { signsOf, signWord, ZERO } from "./signs";

/** A program's output may be all one expression, and nobody hovers over so many. */
const MOST_FACTS = 20_000;

/** What the rules know of each expression, for an editor. In a family or a sum it is that of the first step. */
export class FactSheet {
  private readonly facts = new Map<Span, ExpressionFacts>();

  get all(): ExpressionFacts[] {
    return [...this.facts.values()];
  }

  note(node: Span, item: Item, circumstances: () => string): void {
    if (this.facts.size >= MOST_FACTS || this.facts.has(node) || item.kind === "table") return;
    const [signs, step] = [signsOf(item), circumstances()];
    const sign = signs === ZERO ? "zero" : signWord(signs);
    this.facts.set(node, {
      start: node.start,
      end: node.end,
      shape: item.shape,
      curvature: curvatureOf(item),
      sign,
      ...(step && { step }),
    });
  }
}
