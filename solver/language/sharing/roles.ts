import type { ModelDocument } from "../document";
import type { Finding } from "../finding";
import type { Declaration } from "../names";
import { bindingsOf, childrenOf, expressionsOf } from "../syntax/tree";
import type { Expression, IndexBinding, Statement } from "../syntax/tree";
import { NEEDED_FORM, structureFault } from "./spread-families";

/**
 * What the ranks have of a statement. `own`: each has its own members. `shared`: all have the same. `summed`: it holds a
 * sum of all members' variables, and is the mean of what the ranks have. `unknown`: it is a function of such a sum.
 */
export type Role = "own" | "shared" | "summed" | "unknown";

const LINEAR_FUNCTIONS = new Set("sum mean dot trace diag diff cumsum conv kron vec reshape".split(" "));
const SHAPE_FUNCTIONS = new Set(["rows", "cols"]);
const LINEAR_NODES = new Set(["sum", "negate", "transpose", "group", "list", "subscript", "indexed-sum"]);

interface Dependence {
  hasVariables: boolean;
  /** Where it holds a sum of all members' variables. */
  sum?: Expression;
  /** Where it applies to such a sum what is not linear. */
  function?: Expression;
}

/** Follows the sums over members through the model, since only what is linear in them can be added up afterwards. */
class SumTracker {
  private readonly outputs = new Map<Statement, Dependence>();

  constructor(
    private readonly document: ModelDocument,
    private readonly spread: Set<Declaration>,
  ) {}

  isSpread(bindings: readonly IndexBinding[]): boolean {
    return bindings.some(({ name }) => this.spread.has(this.document.meanings.get(name) as Declaration));
  }

  ofStatement(statement: Statement): Dependence {
    const found = joined(expressionsOf(statement).map((node) => this.of(node)));
    if (found.sum && this.isSpread(bindingsOf(statement))) found.function ??= found.sum;
    this.outputs.set(statement, found);
    return found;
  }

  private of(node: Expression): Dependence {
    if (node.kind === "name") {
      const meaning = this.document.meanings.get(node);
      const output = meaning?.kind === "let" ? this.outputs.get(meaning.statement) : undefined;
      return output ? { ...output, sum: output.sum && node } : { hasVariables: meaning?.kind === "var" };
    }
    if (node.kind === "call" && SHAPE_FUNCTIONS.has(node.name.text)) return { hasVariables: false };
    const children = childrenOf(node).map((child) => this.of(child));
    const found = joined(children);
    if (node.kind === "indexed-sum" && this.isSpread(node.bindings))
      return { ...found, sum: found.hasVariables ? node : undefined, function: found.function ?? found.sum };
    const isProduct = node.kind === "product" || (node.kind === "call" && LINEAR_FUNCTIONS.has(node.name.text));
    const isLinear = isProduct
      ? children.filter(({ hasVariables }) => hasVariables).length <= 1
      : node.kind === "member" || LINEAR_NODES.has(node.kind);
    return found.sum && !isLinear ? { ...found, function: found.function ?? node } : found;
  }
}

function joined(parts: Dependence[]): Dependence {
  return {
    hasVariables: parts.some(({ hasVariables }) => hasVariables),
    sum: parts.find((part) => part.sum)?.sum,
    function: parts.find((part) => part.function)?.function,
  };
}

/** The role of each statement, or the reason that the model cannot be solved across ranks. */
export function findRoles(document: ModelDocument, spread: Set<Declaration>): Map<Statement, Role> | Finding {
  const tracker = new SumTracker(document, spread);
  const roles = new Map<Statement, Role>();
  for (const statement of document.statements) {
    const found = tracker.ofStatement(statement);
    const isOwn = tracker.isSpread(bindingsOf(statement));
    roles.set(statement, found.function ? "unknown" : isOwn ? "own" : found.sum ? "summed" : "shared");
    if (statement.kind !== "objective" && statement.kind !== "constraint") continue;
    if (found.function) {
      const message =
        "No rank has the whole of a sum over all members' variables, so it can only be added and scaled. " +
        "Declare a variable s, add the constraint sum{k in 1:K}(…) == s, and use s here.";
      return structureFault(found.function, message);
    }
  }
  if (spread.size > 0) return roles;
  const objective = document.statements.find(({ kind }) => kind === "objective");
  return structureFault(objective ?? { start: 0, end: 0 }, `This model has nothing to share out. ${NEEDED_FORM}`);
}
