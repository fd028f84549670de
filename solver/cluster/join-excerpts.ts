import { addBlocks } from "../model/algebra/add-blocks";
import type { SourceRange } from "../model/diagnostic";
import { type AffinePart, type Constraint, flatSize, type Problem, sizeOf, type Variable } from "../model/problem";
import { PLAIN_WORKSPACE } from "../reduce/plain-workspace";
import type { Excerpt } from "./excerpt";

/** The ranks' excerpts as one problem, and what it lacks of the model. */
export interface Joined extends Pick<Excerpt, "lacksRows" | "lacksDomains"> {
  problem: Problem;
  inLostTerms: Set<number>;
}

/** `first` is rank 0's part. Nothing, if some rank has no excerpt. */
export function joinExcerpts(given: (Excerpt | undefined)[], first: Problem): Joined | undefined {
  const excerpts = given.filter((excerpt) => excerpt !== undefined);
  if (excerpts.length < given.length) return undefined;
  const shared = new Map(excerpts[0].variables.flatMap((each) => (each.isShared ? [[each.name, each]] : [])));
  const originals = excerpts.map(({ variables }) =>
    variables.map((each) => (each.isShared && shared.get(each.name)) || each),
  );
  const all = [...new Set(originals.flat())];
  const ordered = [
    ...all.filter(({ definition }) => !definition).sort(byPlace),
    ...all.filter(({ definition }) => definition),
  ];
  const indexOf = new Map(ordered.map((variable, index) => [variable, index]));
  const indices = originals.map((variables) => variables.map((variable) => indexOf.get(variable) ?? -1));
  const renumbered = <Item extends { parts: AffinePart[] }>(item: Item, rank: number): Item => ({
    ...item,
    parts: item.parts
      .map((part) => ({ ...part, variable: indices[rank][part.variable] }))
      .sort((a, b) => a.variable - b.variable),
  });

  const variables: Variable[] = packed(ordered);
  const linear = new Float64Array(flatSize(variables));
  excerpts.forEach((excerpt, rank) =>
    excerpt.variables.forEach(({ offset, shape, definition }, k) => {
      const joined = variables[indices[rank][k]];
      for (let j = 0; j < sizeOf(shape); j++) linear[joined.offset + j] += excerpt.linear[offset + j];
      if (definition)
        joined.definition = { ...definition, arguments: definition.arguments.map((each) => renumbered(each, rank)) };
    }),
  );
  const ties = excerpts[0].ties.map((tie, k) =>
    meanOf(
      tie,
      excerpts.map(({ ties }, rank) => renumbered(ties[k], rank)),
    ),
  );
  const others = excerpts.flatMap(({ constraints }, rank) => constraints.map((each) => renumbered(each, rank)));
  const constraints = packed([...ties, ...others].sort(byPlace).map((each) => ({ ...each, right: undefined })));
  const terms = excerpts.flatMap((excerpt, rank) =>
    excerpt.terms.map((term) => ({ ...term, standsApart: false, argument: renumbered(term.argument, rank) })),
  );
  const { file, parameters, objective } = first;
  return {
    problem: {
      file,
      parameters,
      variables,
      constraints,
      objective: { ...objective, linear, terms },
      options: {},
      optionRanges: {},
    },
    lacksRows: excerpts.some(({ lacksRows }) => lacksRows),
    lacksDomains: excerpts.some(({ lacksDomains }) => lacksDomains),
    inLostTerms: new Set(excerpts.flatMap(({ inLostTerms }, rank) => inLostTerms.map((k) => indices[rank][k]))),
  };
}

/** A tie's left side is the mean of the ranks'. */
function meanOf(tie: Constraint, sides: Constraint[]): Constraint {
  const byVariable = new Map<number, AffinePart[]>();
  for (const part of sides.flatMap(({ parts }) => parts))
    if (!byVariable.get(part.variable)?.push(part)) byVariable.set(part.variable, [part]);
  const parts = [...byVariable].map(([variable, summands]) => {
    const blocks = summands.map(({ scale, map }) => ({ scale: scale / sides.length, map, row: 0 }));
    const { scale, map } = addBlocks(blocks, tie.lower.length, blocks[0].map.cols, PLAIN_WORKSPACE);
    return { variable, scale, map };
  });
  return { ...tie, parts: parts.sort((a, b) => a.variable - b.variable) };
}

function byPlace(a: { name: string; range: SourceRange }, b: typeof a): number {
  return (
    a.range.line - b.range.line ||
    a.range.column - b.range.column ||
    a.name.length - b.name.length ||
    (a.name < b.name ? -1 : 1)
  );
}

function packed<Item extends Pick<Variable, "offset" | "shape">>(items: Item[]): Item[] {
  let end = 0;
  return items.map((item) => ({ ...item, offset: (end += sizeOf(item.shape)) - sizeOf(item.shape) }));
}
