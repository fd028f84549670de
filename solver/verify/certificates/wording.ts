const MOST_NAMES = 4;

/** "a, b and c", or "a, b, c, d and 7 more". `count` is the whole list's length, of which `names` may be the start. */
export function listNames(names: string[], count = names.length): string {
  const shown = names.slice(0, MOST_NAMES);
  const last = count > shown.length ? `${count - shown.length} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}
