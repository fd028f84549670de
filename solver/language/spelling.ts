import { distance } from "fastest-levenshtein";
import type { Finding } from "./finding";
import type { Span } from "./syntax/tree";

const LONGEST_WORD = 64;

function letters(word: string): string {
  return [...word].sort().join("");
}

function typingDistance(word: string, candidate: string): number {
  const [typed, meant] = [word.toLowerCase(), candidate.toLowerCase()];
  const edits = distance(typed, meant);
  // Two swapped letters are two edits but one slip.
  return edits === 2 && letters(typed) === letters(meant) ? 1 : edits;
}

/** The candidate that `word` is most likely a misspelling of. */
export function closestWord(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  // Any one letter is a single edit from any other, so a one-letter name may differ only in case.
  let allowed = word.length === 1 ? 0 : Math.max(1, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > allowed) continue;
    const slips = typingDistance(word, candidate);
    if (slips <= allowed) [best, allowed] = [candidate, slips - 1];
  }
  return best;
}

/** Completes a finding with "Did you mean …?" and its fix, or else with the advice. */
export function withSuggestion(
  finding: { code: string; message: string; span: Span },
  suggestion: string | undefined,
  advice = "",
): Finding {
  if (suggestion === undefined) return { ...finding, message: `${finding.message} ${advice}`.trimEnd() };
  const fix = { title: `Change to ${suggestion}`, span: finding.span, text: suggestion };
  return { ...finding, message: `${finding.message} Did you mean ${suggestion}?`, fix };
}
