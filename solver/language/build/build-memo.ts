import type { Output } from "../../model/output";
import type { Constraint, Objective, Parameter, Variable } from "../../model/problem";
import type { ModelSymbol } from "../../model/symbol";
import type { ModelDocument } from "../document";
import type { Family } from "../evaluate/evaluator";
import { LastResults } from "../last-results";
import type { Declaration } from "../names";
import { bindingsOf, expressionsOf, nodesUnder, type Statement } from "../syntax/tree";
import type { Item } from "../tables/table";
import { sameShape } from "../values/value";
import type { DraftConstraint } from "./constraints";
import type { DraftObjective } from "./objective";

/** What one statement adds to a model. */
export interface Contribution {
  /** Of the name that it declares. */
  value?: Item | Family;
  symbol?: ModelSymbol;
  variables?: Variable[];
  parameters?: Parameter[];
  outputs?: Output[];
  constraints?: DraftConstraint[];
  objective?: DraftObjective;
}

const memos = new WeakMap<ModelDocument, BuildMemo>();

/** The parts of the last problem. A later reading makes again only those that a changed value has reached. */
export class BuildMemo {
  readonly contributions = new LastResults<Statement, Contribution>();
  readonly constraints = new LastResults<DraftConstraint, Constraint>();
  readonly objectives = new LastResults<DraftObjective, Objective>();
  private readonly reads = new Map<Statement, Declaration[]>();
  private readonly values = new Map<Statement, Item | Family>();

  private constructor(private readonly document: ModelDocument) {}

  /** It lasts as long as a `CompileMemo` holds the document. */
  static of(document: ModelDocument): BuildMemo {
    const memo = memos.get(document) ?? new BuildMemo(document);
    memos.set(document, memo);
    return memo;
  }

  /** The declarations of other statements that this one reads. */
  readsOf(statement: Statement): Declaration[] {
    let reads = this.reads.get(statement);
    if (!reads) {
      const nodes = nodesUnder([...bindingsOf(statement).map(({ set }) => set), ...expressionsOf(statement)]);
      const all = nodes.flatMap((node) => (node.kind === "name" && this.document.meanings.get(node)) || []);
      this.reads.set(statement, (reads = [...new Set(all)].filter((read) => read.statement !== statement)));
    }
    return reads;
  }

  /** The value that the statement had last time, if no expression can tell the two apart. A change then stops here. */
  steadied(statement: Statement, value: Item | Family): Item | Family {
    const last = this.values.get(statement);
    if (last && areAlike(last, value, statement.kind === "var")) return last;
    this.values.set(statement, value);
    return value;
  }
}

function areAlike(a: Item | Family, b: Item | Family, isVariable: boolean): boolean {
  if (a.kind === "family" && b.kind === "family") {
    const [first, second] = [[...a.members], [...b.members]];
    return (
      first.length === second.length &&
      first.every(([label, member], k) => label === second[k][0] && areAlike(member, second[k][1], isVariable))
    );
  }
  if (!isVariable || a.kind !== "linear" || b.kind !== "linear") return a === b;
  const [{ source: first }, { source: second }] = [a.parts[0], b.parts[0]];
  if (first.kind !== "variable" || second.kind !== "variable" || first.index !== second.index) return false;
  const hasSameAxes = a.axes?.[0] === b.axes?.[0] && a.axes?.[1] === b.axes?.[1];
  return (
    hasSameAxes && a.shape.length === b.shape.length && sameShape(a, b) && areSeenAlike(first.variable, second.variable)
  );
}

/** Of a variable's bounds, expressions see only the signs. */
function areSeenAlike(a: Variable, b: Variable): boolean {
  if (a.offset !== b.offset) return false;
  for (let j = 0; j < a.lower.length; j++)
    if (a.lower[j] < 0 !== b.lower[j] < 0 || a.upper[j] > 0 !== b.upper[j] > 0) return false;
  return true;
}
