import type { LpScanner } from "./lp-scanner";

const SECTION_WORDS = {
  minimize: "min(?:imi[sz]e|imum)?",
  maximize: "max(?:imi[sz]e|imum)?",
  constraints: "subj(?:ect)?\\s+to|such\\s+that|s\\.t\\.?|st\\.?",
  unsupported: "lazy\\s+constraints|user\\s+cuts|general\\s+constraints|pwlobj|sos[12]?",
  bounds: "bounds?",
  integer: "gen(?:erals?)?|integers?",
  binary: "bin(?:ary|aries)?",
  "semi-continuous": "semi(?:-continuous|s)?",
  end: "end",
};

export type Section = keyof typeof SECTION_WORDS;

const SECTIONS = Object.keys(SECTION_WORDS) as Section[];
const GROUPS = Object.values(SECTION_WORDS).map((words) => `(${words})`);
const HEADING = new RegExp(`(?:${GROUPS.join("|")})(?=[\\s\\\\:]|$)`, "iy");
/** What makes a section word a label or a variable, when it follows on the same line. */
const USE_AS_NAME = /[^\S\r\n]*(?:[<>=≤≥*^+-]|free\b|:)/iy;
/** As in `Bounds -1 <= x`, which would be no constraint, with a variable on its right. */
const SIGNED_BOUND = /\s*[+-]\s*(?:[\d.]+(?:e[+-]?\d+)?|inf(?:inity)?)\s*[<>=≤≥]+\s*[^\s\d.+<>=-]/iy;

export interface Heading {
  section: Section;
  /** The offset just after its words. */
  end: number;
}

/**
 * The heading that the scanner is at, if one can come after the section `within`. Section words are not reserved:
 * `max: x <= 1` is a constraint and `bin <= 4` is a bound.
 */
export function headingAt(
  { current, text }: Pick<LpScanner, "current" | "text">,
  within?: Section,
): Heading | undefined {
  if (current.kind !== "name") return undefined;
  HEADING.lastIndex = current.offset;
  const match = HEADING.exec(text);
  if (!match) return undefined;
  const section = SECTIONS[match.findIndex((group, at) => at > 0 && group !== undefined) - 1];
  const heading = { section, end: HEADING.lastIndex };
  if (isObjective(section)) return within === undefined ? heading : undefined;
  if (section === "constraints") return within === undefined || isObjective(within) ? heading : undefined;
  USE_AS_NAME.lastIndex = heading.end;
  SIGNED_BOUND.lastIndex = heading.end;
  return USE_AS_NAME.test(text) && !(section === "bounds" && SIGNED_BOUND.test(text)) ? undefined : heading;
}

export function isObjective(section: Section): section is "minimize" | "maximize" {
  return section === "minimize" || section === "maximize";
}
