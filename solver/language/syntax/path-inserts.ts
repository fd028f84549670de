import { type Expression, type IndexBinding, type Name, nodesUnder, type Text } from "./tree";

/** Each `{k}` in a path for which k is one of these indices, as a name that stands between the braces. */
function insertsIn({ value, start }: Text, bindings: readonly IndexBinding[]): Name[] {
  return Array.from(value.matchAll(/\{([^{}]+)\}/g), ({ 1: written, index }): Name => {
    const from = start + '"{'.length + index;
    return { kind: "name", text: written.normalize(), start: from, end: from + written.length };
  }).filter(({ text }) => bindings.some(({ name }) => name.text === text));
}

/** In a family of data, the paths of `load` and `table` read the family's indices, as any other expression may. */
export function markPathInserts(value: Expression, bindings: readonly IndexBinding[]): void {
  for (const node of nodesUnder(bindings.length > 0 ? [value] : [])) {
    if (node.kind !== "call" || (node.name.text !== "load" && node.name.text !== "table")) continue;
    const path = node.arguments.find(({ name }) => !name || name.text === "path")?.value;
    if (path?.kind === "string") path.inserts = insertsIn(path, bindings);
  }
}
