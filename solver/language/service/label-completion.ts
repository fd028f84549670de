// Completion of a table's columns and of labels, from what the last check found.
import type { ModelSymbol } from "../../model/symbol";
import type { ModelDocument } from "../document";
import { literalOf } from "../labels/unknown-label";
import type { Position } from "../syntax/line-index";
import * as T from "../syntax/tokens";
import { endOf, is, isWellFormedName, type Token } from "../syntax/tokens";
import type { Span } from "../syntax/tree";
import type { Completion } from "./completion-item";
import { type Cursor, cursorAt, occurrenceAt, openCallAt, stringAround, wordAt } from "./cursor";
import { symbolFor } from "./descriptions";

type Offer = Pick<Completion, "label" | "kind" | "detail">;

/** A declared name, and the column that is taken from it, as in `T` and `T.cost`. */
interface Operand {
  symbol: ModelSymbol;
  column?: string;
}

function columnsOf({ table, labels }: ModelSymbol): Offer[] {
  if (!labels?.[1]) return [];
  if (!table) return labels[1].first.map((label) => ({ label, kind: "column" }));
  return table.columns.map(({ name, isKey, texts }) => ({
    label: name,
    kind: "column",
    detail: isKey ? "key" : texts ? "text" : "numbers",
  }));
}

function asLabels(labels: readonly string[] = []): Offer[] {
  return labels.map((label) => ({ label, kind: "label" }));
}

class Context {
  constructor(
    private readonly document: ModelDocument,
    /** The tokens before the word or the string that is being typed. */
    private readonly before: readonly Token[],
    private readonly symbols: readonly ModelSymbol[],
  ) {}

  /** What the dot at the end can be followed by. */
  fields(): Offer[] {
    // After a space, a dot is the start of an operator.
    const [owner, dot] = this.before.slice(-2) as (Token | undefined)[];
    if (!owner || endOf(owner) !== dot?.startOffset) return [];
    const { symbol, column } = this.operandEndingAt(this.before.length - 2) ?? {};
    if (!symbol) return [];
    return column === undefined && symbol.labels?.[1] ? columnsOf(symbol) : asLabels(symbol.labels?.[0]?.first);
  }

  /** What can stand in quotes here. */
  texts(cursor: Cursor): Offer[] {
    const { before } = this;
    const last = before.length - 1;
    if (is(before[last], T.Comparison)) {
      const { symbol, column } = this.operandEndingAt(last - 1) ?? {};
      return asLabels(symbol?.table?.columns.find(({ name }) => name === column)?.texts);
    }
    if (!is(before[last], T.Comma, T.OpenSquare, T.OpenCurly)) return [];
    let { opener, commas } = this.enclosure(before.length);
    // A list of labels stands for one subscript or argument.
    if (is(before[opener], T.OpenSquare) && !T.endsOperand(before[opener - 1]))
      ({ opener, commas } = this.enclosure(opener));
    if (is(before[opener], T.OpenRound)) {
      const call = openCallAt(cursor);
      const table =
        call?.name.image === "drop" && commas === 1
          ? call.arguments[0].find((token) => this.symbolAt(token))
          : undefined;
      const symbol = this.symbolAt(table);
      return symbol ? columnsOf(symbol).filter(({ detail }) => detail !== "key") : [];
    }
    const { symbol, column } = this.operandEndingAt(opener - 1) ?? {};
    // In `var x[…]` the brackets hold sizes.
    if (!symbol || is(before[opener - 2], T.VarWord)) return [];
    if (is(before[opener], T.OpenCurly)) return asLabels(symbol.memberLabels);
    const isRow = column === undefined && symbol.shape?.[0] === 1 && !symbol.labels?.[0];
    return commas === 1 || isRow ? columnsOf(symbol) : asLabels(symbol.labels?.[0]?.first);
  }

  /** The bracket that is open just before the token at `from`, and how many commas it has had. */
  private enclosure(from: number): { opener: number; commas: number } {
    let [opener, commas, depth] = [from - 1, 0, 0];
    for (; opener >= 0; opener--) {
      const token = this.before[opener];
      if (is(token, T.Closer)) depth++;
      else if (is(token, T.Opener) && depth-- === 0) break;
      else if (is(token, T.Comma) && depth === 0) commas++;
    }
    return { opener, commas };
  }

  private symbolAt(token: Token | undefined): ModelSymbol | undefined {
    const found = token && is(token, T.Identifier) ? occurrenceAt(this.document, token.startOffset) : undefined;
    return found && symbolFor(found.declaration, this.symbols);
  }

  private operandEndingAt(at: number): Operand | undefined {
    const { before } = this;
    if (at < 0) return undefined;
    const isColumn = is(before[at - 1], T.Dot);
    const end = isColumn ? at - 2 : at;
    const symbol = this.symbolAt(before[is(before[end], T.CloseCurly) ? this.enclosure(end).opener - 1 : end]);
    const column = is(before[at], T.Text) ? before[at].image.slice(1, -1) : before[at].image.normalize();
    return symbol && { symbol, ...(isColumn && { column }) };
  }
}

/** Columns after `T.`, and labels inside brackets or after `==`. Anywhere else there is nothing. */
export function completeLabels(
  document: ModelDocument,
  position: Position,
  symbols: readonly ModelSymbol[] = [],
): Completion[] {
  const offset = document.lines.offsetAt(position);
  const cursor = cursorAt(document, offset);
  if (document.comments.some(({ start, end }) => start < offset && offset <= end)) return [];
  const last = cursor.before.at(-1);
  const inside = stringAround(last, offset);
  const word = inside ? undefined : wordAt(cursor);
  const before = cursor.before.filter((token) => token !== (inside ? last : word));
  const context = new Context(document, before, symbols);
  const dot = before.at(-1);
  const isField =
    dot !== undefined && is(dot, T.Dot) && (word?.startOffset ?? (inside ? inside.start - 1 : offset)) === endOf(dot);
  const span: Span = inside ?? (word ? T.spanOf(word) : { start: offset, end: offset });
  const spell = (label: string): string => {
    if (inside) return label + inside.closer;
    return isField && isWellFormedName(label) ? label : literalOf(label);
  };
  // A line break, or both kinds of quotes, cannot be written in a string.
  const canBeWritten = ({ label }: Offer): boolean =>
    !/[\r\n]/.test(label) && !(label.includes('"') && (inside ?? label.includes("'")));
  const range = document.lines.rangeOf(span);
  return (isField ? context.fields() : context.texts(cursor))
    .filter(canBeWritten)
    .map((offer) => ({ ...offer, text: spell(offer.label), range }));
}
