import type { SourceRange } from "../../model/diagnostic";
import { type ModelDocument, parseModel } from "../document";
import type { Position } from "../syntax/line-index";
import { isReservedWord, isWellFormedName } from "../syntax/tokens";
import type { Name } from "../syntax/tree";
import { occurrenceAt } from "./cursor";
import { occurrencesOf } from "./references";
import type { TextEdit } from "./text-edit";

export interface Refusal {
  /** A sentence for the user. */
  refusal: string;
}

const NOTHING_HERE: Refusal = { refusal: "Only a name that the model declares can be renamed." };

/** The range of the name at the position, if it can be renamed. */
export function prepareRename(document: ModelDocument, position: Position): { range: SourceRange } | Refusal {
  const found = occurrenceAt(document, document.lines.offsetAt(position));
  return found ? { range: document.lines.rangeOf(found.name) } : NOTHING_HERE;
}

/** From each name to its declaration. Both go by their place among the tokens, which renaming leaves alone. */
function wiringOf({ sentences, meanings }: ModelDocument): Map<number | undefined, number | undefined> {
  const places = new Map(
    sentences.flatMap(({ tokens }) => tokens).map(({ startOffset }, place) => [startOffset, place]),
  );
  return new Map(
    Array.from(meanings, ([name, declaration]) => [places.get(name.start), places.get(declaration.name.start)]),
  );
}

/** Tries the renaming out: every name must still mean what it did, and nothing new may be declared twice. */
function wouldClash(document: ModelDocument, names: Name[], newName: string): boolean {
  const kept = names.map(({ end }, at) => document.text.slice(end, names.at(at + 1)?.start));
  const renamed = parseModel([document.text.slice(0, names[0].start), ...kept].join(newName));
  const duplicatesIn = ({ findings }: ModelDocument): number =>
    findings.filter(({ code }) => code === "duplicate-name").length;
  const wiring = wiringOf(renamed);
  return (
    duplicatesIn(renamed) > duplicatesIn(document) ||
    [...wiringOf(document)].some(([use, meaning]) => wiring.get(use) !== meaning)
  );
}

export function rename(document: ModelDocument, position: Position, newName: string): { edits: TextEdit[] } | Refusal {
  const found = occurrenceAt(document, document.lines.offsetAt(position));
  if (!found) return NOTHING_HERE;
  if (isReservedWord(newName)) return { refusal: `${newName} is a reserved word.` };
  if (!isWellFormedName(newName))
    return { refusal: "A name is letters, digits and _, and does not start with a digit." };
  const names = occurrencesOf(document, found.declaration);
  if (wouldClash(document, names, newName)) return { refusal: `${newName} already means something else here.` };
  return { edits: names.map((name) => ({ range: document.lines.rangeOf(name), text: newName })) };
}
