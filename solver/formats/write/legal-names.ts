import type { NamedProgram } from "./named-program";

/** CPLEX reads 255 characters, and a suffix may have to be added. */
const LONGEST_NAME = 230;

/** Hands out names that differ from all earlier ones. */
export class DistinctNames {
  /** For each name in use, the last suffix that was tried for it. */
  private readonly taken = new Map<string, number>();

  claim(wanted: string): string {
    let name = wanted;
    let suffix = this.taken.get(wanted) ?? 1;
    while (this.taken.has(name)) name = `${wanted}_${++suffix}`;
    this.taken.set(wanted, suffix).set(name, name === wanted ? suffix : 1);
    return name;
  }
}

export interface FileNames {
  columns: string[];
  rows: string[];
  /** For further rows, such as the objective. */
  freeRowNames: DistinctNames;
}

/** The program's names as a format allows them. One that is allowed as it stands is never changed. */
export function legalNames({ names, linear }: NamedProgram, legalise: (name: string) => string): FileNames {
  const settle = (wanted: (string | undefined)[], added: string, distinct: DistinctNames): string[] => {
    const legal = wanted.map(
      (name) => name && legalise([...name.replaceAll(", ", ",")].slice(0, LONGEST_NAME).join("")),
    );
    const kept = legal.map((name, at) => (name && name === wanted[at] ? distinct.claim(name) : undefined));
    let count = 0;
    return kept.map((name, at) => name ?? distinct.claim(legal[at] || `${added}${++count}`));
  };
  const freeRowNames = new DistinctNames();
  return {
    columns: settle(names.slice(0, linear.length), "aux", new DistinctNames()),
    rows: settle(names.slice(linear.length), "aux_row", freeRowNames),
    freeRowNames,
  };
}
