import type { Finding } from "../finding";
import { closestWord } from "../spelling";
import { isWellFormedName } from "../syntax/tokens";
import { childrenOf, type Expression, type Text } from "../syntax/tree";
import { listOf, quote } from "../wording";

/** Where the model itself spells this text, in quotes or after a dot, within an expression. */
export function spellingOf(label: string, node: Expression): Text | undefined {
  if (node.kind === "string") return node.value === label ? node : undefined;
  if (node.kind !== "list" && node.kind !== "group") return undefined;
  return childrenOf(node)
    .map((child) => spellingOf(label, child))
    .find((found) => found);
}

/** A text as a model writes it. A string has no escapes, so a double quote needs single ones around it. */
export function literalOf(text: string): string {
  return text.includes('"') ? `'${text}'` : `"${text}"`;
}

/** Completes `complaint` with the likeliest of the known labels and a fix that writes it, or else with a list of them. */
export function unknownLabel(complaint: string, label: string, known: readonly string[], node: Expression): Finding {
  const written = spellingOf(label, node);
  const finding = { code: "unknown-label", span: written ?? node };
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, "");
  const folded = fold(label);
  const near = known.find((each) => fold(each) === folded) ?? closestWord(label, known);
  if (near === undefined) {
    return { ...finding, message: known.length > 0 ? `${complaint} It has ${listOf(known)}.` : complaint };
  }
  const message = `${complaint} Did you mean ${quote(near)}?`;
  if (!written) return { ...finding, message };
  const isBare = written.end - written.start < label.length + '""'.length;
  const text = isBare && isWellFormedName(near) ? near : literalOf(near);
  return { ...finding, message, fix: { title: `Change to ${quote(near)}`, span: written, text } };
}
