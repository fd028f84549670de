import type { ModelDocument } from "../document";
import type { Finding } from "../finding";
import type { Declaration } from "../names";
import { bindingsOf, childrenOf, expressionsOf, nodesUnder } from "../syntax/tree";
import type { Expression, FamilyMember, IndexBinding, Span, Statement } from "../syntax/tree";

export const NEEDED_FORM =
  "Across ranks, a model needs a family whose members share a variable, as in sum{k in 1:K}(sum_squares(A{k} * z - b{k})), " +
  "or have their own variables and a constraint on their sum, as in sum{k in 1:K}(x{k}) == 0.";

export function structureFault(span: Span, message: string): Finding {
  return { code: "not-distributable", message, span };
}

/** Something that a rank could not work out from its own members, unless one of these families were held by all. */
interface Obstacle {
  finding: Finding;
  causes: Declaration[];
}

/** The indices of which a rank takes only its own values, each with the families that make it so. */
type SpreadIndices = Map<Declaration, Declaration[]>;

/**
 * Decides which loops are dealt out among the ranks. A family is dealt out by its first index, and so is every loop that
 * picks its members. One that is used in another way is held by every rank, unless it is what the model is made of.
 */
export function findSpreadIndices(document: ModelDocument): Set<Declaration> | Finding {
  const families = document.declarations.filter(
    ({ kind, statement }) => ["data", "var", "let"].includes(kind) && bindingsOf(statement).length > 0,
  );
  const essential = essentialFamilies(families, document);
  const spread = new Set(families);
  const members = document.statements
    .flatMap((statement) => nodesUnder(rootsOf(statement)))
    .filter((node) => node.kind === "member");
  for (;;) {
    const indices: SpreadIndices = new Map();
    const obstacle = markIndices(spread, members, indices, document) ?? findMisplacedIndex(spread, indices, document);
    if (!obstacle) return new Set(indices.keys());
    const dispensable = obstacle.causes.find((family) => !essential.has(family));
    if (!dispensable) return obstacle.finding;
    spread.delete(dispensable);
  }
}

export function rootsOf(statement: Statement): Expression[] {
  return [...bindingsOf(statement).map(({ set }) => set), ...expressionsOf(statement)];
}

/** Those that are read from files, and the variables that run over the same set. With no files, the first variables' set. */
function essentialFamilies(families: Declaration[], { text }: ModelDocument): Set<Declaration> {
  const setOf = ({ statement }: Declaration): string => {
    const [{ set }] = bindingsOf(statement);
    return text.slice(set.start, set.end).replace(/\s/g, "");
  };
  const isRead = ({ kind, statement }: Declaration): boolean => {
    const nodes = nodesUnder(expressionsOf(statement));
    return kind === "data" && (nodes.length === 0 || nodes.some((node) => node.kind === "string" && node.inserts));
  };
  const read = families.filter(isRead);
  const variables = families.filter(({ kind }) => kind === "var");
  const sets = new Set((read.length > 0 ? read : variables.slice(0, 1)).map(setOf));
  return new Set([...read, ...variables.filter((family) => sets.has(setOf(family)))]);
}

function markIndices(
  spread: Set<Declaration>,
  members: FamilyMember[],
  indices: SpreadIndices,
  { meanings }: ModelDocument,
): Obstacle | undefined {
  const mark = (index: Declaration, family: Declaration): unknown =>
    indices.get(index)?.push(family) ?? indices.set(index, [family]);
  for (const family of spread) {
    const index = meanings.get(bindingsOf(family.statement)[0].name);
    if (index) mark(index, family);
  }
  for (const member of members) {
    const family = meanings.get(member.name);
    if (!family || !spread.has(family)) continue;
    const [first] = member.indices;
    const index = first.kind === "name" ? meanings.get(first) : undefined;
    if (index?.kind === "index") mark(index, family);
    else {
      const name = member.name.text;
      const message = `A rank holds only its own members of ${name}, so they can be used only as ${name}{k}, in a sum or a family over k. ${NEEDED_FORM}`;
      return { finding: structureFault(member, message), causes: [family] };
    }
  }
  return undefined;
}

/** A spread index may not run inside another, nor make members of a family that every rank must hold. */
function findMisplacedIndex(
  spread: Set<Declaration>,
  indices: SpreadIndices,
  { meanings, statements }: ModelDocument,
): Obstacle | undefined {
  const causesOf = ({ name }: IndexBinding): Declaration[] => {
    const index = meanings.get(name);
    return (index && indices.get(index)) ?? [];
  };
  const search = (
    bindings: readonly IndexBinding[],
    inside: readonly Expression[],
    outer: IndexBinding[],
  ): Obstacle | undefined => {
    const running = [...outer, ...bindings.filter((binding) => causesOf(binding).length > 0)];
    if (running.length > 1) {
      const [first, second] = running;
      const message = `This runs over all members inside a loop over ${first.name.text}, and a rank holds only its own. Give a sum of data a name of its own first. ${NEEDED_FORM}`;
      return { finding: structureFault(second.name, message), causes: [...causesOf(second), ...causesOf(first)] };
    }
    for (const node of inside) {
      const found = search(node.kind === "indexed-sum" ? node.bindings : [], childrenOf(node), running);
      if (found) return found;
    }
    return undefined;
  };
  for (const statement of statements) {
    const bindings = bindingsOf(statement);
    const found = search(bindings, rootsOf(statement), []);
    if (found) return found;
    const family = "bindings" in statement && statement.kind !== "constraint" && meanings.get(statement.name);
    const stray = family && bindings.slice(spread.has(family) ? 1 : 0).find((each) => causesOf(each).length > 0);
    if (!stray) continue;
    const [needed, name] = [causesOf(stray)[0].name.text, family.name.text];
    const message = `${name} is made from members of ${needed}, which are on different ranks. So it must be a data, var or let with ${stray.name.text} as its first index, and be used only as ${name}{k}, in a sum or a family over k.`;
    return { finding: structureFault(stray.name, message), causes: causesOf(stray) };
  }
  return undefined;
}
