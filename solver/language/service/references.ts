import type { SourceRange } from "../../model/diagnostic";
import type { ModelDocument } from "../document";
import type { Declaration } from "../names";
import type { Position } from "../syntax/line-index";
import type { Name } from "../syntax/tree";
import { occurrenceAt } from "./cursor";

export interface Reference {
  range: SourceRange;
  isDeclaration: boolean;
}

/** In the order of the text, the declaring name included. */
export function occurrencesOf({ meanings }: ModelDocument, declaration: Declaration): Name[] {
  return [...meanings.keys()].filter((name) => meanings.get(name) === declaration).sort((a, b) => a.start - b.start);
}

/** Every place that means the same thing as the name at the position. An index is looked for only in its own scope. */
export function findReferences(document: ModelDocument, position: Position): Reference[] {
  const found = occurrenceAt(document, document.lines.offsetAt(position));
  if (!found) return [];
  return occurrencesOf(document, found.declaration).map((name) => ({
    range: document.lines.rangeOf(name),
    isDeclaration: name === found.declaration.name,
  }));
}
