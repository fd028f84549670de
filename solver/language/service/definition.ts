import type { SourceRange } from "../../model/diagnostic";
import type { ModelDocument } from "../document";
import type { Position } from "../syntax/line-index";
import { occurrenceAt } from "./cursor";

/** Where the name at the position is declared. */
export function findDefinition(document: ModelDocument, position: Position): SourceRange | undefined {
  const found = occurrenceAt(document, document.lines.offsetAt(position));
  return found && document.lines.rangeOf(found.declaration.name);
}
