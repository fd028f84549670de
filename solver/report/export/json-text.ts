const ENTRIES_A_PIECE = 10_000;

/**
 * Plain data as JSON text, in pieces, because a large solution does not fit in one string. A Map is written as an
 * object in its own order, any other iterable as a list, and a list of numbers or of labels stays on one line.
 */
export function* jsonText(value: unknown): Generator<string> {
  yield* piecesOf(value, "\n");
  yield "\n";
}

function* piecesOf(value: unknown, lineStart: string): Generator<string> {
  if (typeof value !== "object" || value === null) {
    yield JSON.stringify(value);
  } else if (value instanceof Map || !(Symbol.iterator in value)) {
    const entries = value instanceof Map ? (value as Map<string, unknown>) : Object.entries(value);
    yield* container("{}", entries, lineStart);
  } else if (Array.isArray(value) && ["number", "string"].includes(typeof value[0])) {
    for (let at = 0; at < value.length; at += ENTRIES_A_PIECE) {
      yield (at === 0 ? "[" : ",") + JSON.stringify(value.slice(at, at + ENTRIES_A_PIECE)).slice(1, -1);
    }
    yield "]";
  } else {
    yield* container("[]", numbered(value as Iterable<unknown>), lineStart);
  }
}

function* numbered(items: Iterable<unknown>): Generator<[number, unknown]> {
  let index = 0;
  for (const item of items) yield [index++, item];
}

function* container(
  brackets: string,
  entries: Iterable<[string | number, unknown]>,
  lineStart: string,
): Generator<string> {
  const inner = `${lineStart}  `;
  let isEmpty = true;
  for (const [key, member] of entries) {
    if (member === undefined) continue;
    yield (isEmpty ? brackets[0] : ",") + inner + (typeof key === "string" ? `${JSON.stringify(key)}: ` : "");
    yield* piecesOf(member, inner);
    isEmpty = false;
  }
  yield isEmpty ? brackets : lineStart + brackets[1];
}
