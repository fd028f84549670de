import type { MemberShare } from "../language/sharing/member-share";
import type { Arena } from "../linalg/heap";
import { FILE_START } from "../model/diagnostic";
import { totalEntryCount } from "../model/matrix";
import { type AffinePart, type Constraint, flatSize, type Problem, type Term, type Variable } from "../model/problem";
import type { Ranks } from "../model/ranks";
import type { Composite } from "../reduce/composite";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import { toComposite } from "../reduce/to-composite";
import { Overlap } from "../verify/overlap";
import { fingerprintOf } from "./fingerprint";

/** A larger term is taken for a member's without a look. Were it the same on all ranks, that would only cost time. */
const MOST_COMPARED_ENTRIES = 1e6;

/** One rank's part of a model. */
export interface Part {
  /** In the user's variables and constraints. */
  problem: Problem;
  model: Composite;
  overlap: Overlap;
  /** Among how many ranks a constraint's multiplier is divided. */
  holdersOf(constraint: Constraint): number;
  /** Whether rank 0 has the same constraint. */
  isRepeated(constraint: Constraint): boolean;
}

/** Turns what a rank has read, whose mean over the ranks is the model, into a part as `Overlap` describes it. */
export function partOf(read: Problem, share: MemberShare, ranks: Ranks, arena: Arena): Part {
  const isFirst = ranks.rank === 0;
  const isSharedAt = read.variables.map(({ definition, range }) => !definition && share.roleAt(range) === "shared");
  const declared = read.variables.filter(({ definition }) => !definition).length;
  const isShared = (variable: number): boolean => variable < declared && isSharedAt[variable];
  const isAllShared = (parts: AffinePart[]): boolean => parts.every(({ variable }) => isShared(variable));
  const isTie = ({ range }: Constraint): boolean => share.roleAt(range) === "summed";
  // A shared constraint with functions in it stays on every rank, where it is simply repeated.
  const isFirstRanks = ({ range, parts }: Constraint): boolean =>
    share.roleAt(range) === "shared" && isAllShared(parts);

  const variables = read.variables.map((variable, k) => (isShared(k) && !isFirst ? unbounded(variable) : variable));
  if (variables.length === 0) variables.push(placeholder());
  const constraints: Constraint[] = [];
  for (const constraint of read.constraints.filter((each) => isFirst || !isFirstRanks(each))) {
    const right = isTie(constraint) ? undefined : constraint.right;
    constraints.push({ ...constraint, right, offset: flatSize(constraints) });
  }
  const linear = new Float64Array(flatSize(variables));
  linear.set(read.objective.linear.map((cost) => cost / ranks.count));
  const common = commonTerms(
    read.objective.terms.filter(({ argument }) => isAllShared(argument.parts)),
    read,
    ranks,
  );
  const terms = read.objective.terms.flatMap((term) =>
    common.has(term) ? (isFirst ? term : []) : { ...term, weight: term.weight / ranks.count },
  );
  const objective = { ...read.objective, linear, constant: read.objective.constant / ranks.count, terms };
  const outputs = read.outputs?.filter(({ range }) => share.roleAt(range) !== "unknown");
  const problem = { ...read, variables, constraints, objective, outputs };

  const rewritten = epigraphs(problem);
  for (const term of isFirst ? [] : rewritten.objective.terms) term.standsApart = isAllShared(term.argument.parts);
  const model = toComposite(rewritten, arena);
  const overlap = new Overlap(
    ranks,
    rewritten,
    isShared,
    (k) => k < constraints.length && isTie(constraints[k]),
    arena,
  );
  const holdersOf = (constraint: Constraint): number =>
    share.roleAt(constraint.range) === "own" || isFirstRanks(constraint) ? 1 : ranks.count;
  const isRepeated = ({ range }: Constraint): boolean => !isFirst && share.roleAt(range) === "shared";
  return { problem, model, overlap, holdersOf, isRepeated };
}

function unbounded(variable: Variable): Variable {
  const filled = (value: number): Float64Array => new Float64Array(variable.lower.length).fill(value);
  return { ...variable, lower: filled(-Infinity), upper: filled(Infinity), cone: undefined };
}

/** A rank with no variables still takes part in every reduction. Its one variable is fixed, and is not reported. */
function placeholder(): Variable {
  const zero = new Float64Array(1);
  return { name: "", shape: [], offset: 0, lower: zero, upper: zero, symmetric: false, range: FILE_START };
}

/** Those that every rank has, such as a penalty on a shared variable. Rank 0 alone keeps them, at their full weight. */
function commonTerms(terms: Term[], { variables }: Problem, ranks: Ranks): Set<Term> {
  const byContent = new Map<string, Term>();
  for (const term of terms) {
    const parts = term.argument.parts.map((part) => ({ ...part, variable: variables[part.variable].name }));
    if (totalEntryCount(parts) > MOST_COMPARED_ENTRIES) continue;
    byContent.set(fingerprintOf({ ...term, argument: { ...term.argument, parts } }), term);
  }
  const keys = ranks.broadcast([...byContent.keys()]);
  const holders = Float64Array.from(keys, (key) => Number(byContent.has(key)));
  ranks.sum(holders);
  return new Set(keys.flatMap((key, k) => (holders[k] === ranks.count ? (byContent.get(key) as Term) : [])));
}
