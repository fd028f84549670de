import type { OpaqueSource, Source, TermSource, Value } from "./value";

export type Computed = TermSource | OpaqueSource;

export function operandsOf(source: Computed): readonly Value[] {
  return source.kind === "term" ? source.arguments : source.operands;
}

/**
 * The functions' results that the values depend on, each after those that it depends on itself. A chain of `let`
 * statements can be of any length, so this keeps its own stack.
 */
export function computedUnder(values: readonly Value[]): Computed[] {
  const sourcesOf = (of: readonly Value[]): Source[] =>
    of.flatMap((value) => (value.kind === "linear" ? value.parts.map(({ source }) => source) : [])).reverse();
  const [opened, order] = [new Set<Source>(), new Set<Computed>()];
  const pending = sourcesOf(values);
  for (let source = pending.at(-1); source; source = pending.at(-1)) {
    if (source.kind === "variable" || opened.has(source)) {
      if (source.kind !== "variable") order.add(source);
      pending.pop();
    } else {
      opened.add(source);
      for (const inner of sourcesOf(operandsOf(source))) if (!opened.has(inner)) pending.push(inner);
    }
  }
  return [...order];
}
