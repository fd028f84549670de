/** Fewer blocks than this cost a method nothing worth saving, and their structure may be of use to it. */
export const MANY = 12;
/** The most entries of a small variable, or rows of a small term or constraint. */
export const SMALL = 64;

/** The items from `start` up to `end`. */
export interface Run {
  start: number;
  end: number;
}

function familyOf(name: string): string {
  const brace = name.indexOf("{");
  return brace < 0 ? name : name.slice(0, brace);
}

/**
 * Cuts a list into runs of many adjacent small items, and single items. A long family is a run of its own, so that
 * what ties two families together member by member becomes an identity.
 */
export function findRuns(items: readonly { name: string }[], isSmall: (index: number) => boolean): Run[] {
  const runs: Run[] = [];
  let covered = 0;
  const coverUpTo = (end: number): void => {
    if (end - covered >= MANY) runs.push({ start: covered, end });
    else for (let start = covered; start < end; start++) runs.push({ start, end: start + 1 });
    covered = end;
  };
  for (let start = 0, end = 0; start < items.length; start = end) {
    const family = familyOf(items[start].name);
    while (end < items.length && isSmall(end) && familyOf(items[end].name) === family) end++;
    if (end > start && end - start < MANY) continue;
    end = Math.max(end, start + 1);
    coverUpTo(start);
    coverUpTo(end);
  }
  coverUpTo(items.length);
  return runs;
}

export function splitRun({ start, end }: Run): Run[] {
  return Array.from({ length: end - start }, (_, k) => ({ start: start + k, end: start + k + 1 }));
}

/** What to call the members of a run together. */
export function nameOfRun(members: readonly { name: string }[]): string {
  const [first, last] = [members[0].name, members[members.length - 1].name];
  return familyOf(first) === familyOf(last) ? `${familyOf(first)}{…}` : `${first} … ${last}`;
}

export function concatenate(arrays: Float64Array[]): Float64Array {
  const joined = new Float64Array(arrays.reduce((total, array) => total + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}
