import { formatNumber } from "../../model/naming";
import { dense } from "../../model/matrix";
import { type AtomCall, type Grouping, sizeOf } from "../../model/problem";
import { sizeAt } from "../evaluate/numbers";
import { Fault } from "../finding";
import { multiply } from "../values/multiply";
import { constantOf, entriesOf, isScalar, isVector, numberOf, type Value, broadcastEntries } from "../values/value";
import { countOf, describeShape } from "../wording";
import type { Implementation, Invocation } from "./invocation";
import { applyTerm } from "./terms";

export function termOf(invocation: Invocation, fn: AtomCall, argument: Value, entrywise = false): Value {
  const { name, call, budget } = invocation;
  return applyTerm({ name, function: fn, entrywise, span: call }, argument, budget);
}

/** For a term with no argument but the first. */
export function plainTerm(fn: AtomCall, { parameter = "e", entrywise = false } = {}): Implementation {
  return (invocation) => termOf(invocation, fn, invocation.value(parameter), entrywise);
}

export function huber(invocation: Invocation): Value {
  const argument = invocation.value("e");
  const width = invocation.constant("M");
  if (!isScalar(width) || numberOf(width) <= 0) {
    const found = isScalar(width) ? formatNumber(numberOf(width)) : describeShape(width.shape);
    throw invocation.fault(
      "bad-argument",
      "M",
      `The threshold of huber must be a number above zero, but this is ${found}.`,
    );
  }
  return termOf(invocation, { atom: "huber", number: numberOf(width) }, argument, true);
}

function consecutiveGroups(invocation: Invocation, entries: number): Grouping {
  const size = sizeAt(invocation.node("size"), 1, invocation.evaluator);
  if (entries % size !== 0) {
    const message = `${countOf(entries, "entry", "entries")} cannot be cut into groups of ${size}. For uneven groups, label each entry with groups = g.`;
    throw invocation.fault("shape-mismatch", "size", message);
  }
  return { groupOf: invocation.budget.indices(entries).map((_, k) => Math.floor(k / size)), count: entries / size };
}

function labelledGroups(invocation: Invocation, argument: Value): Grouping {
  const given = invocation.constant("groups");
  const fits = isVector(given)
    ? sizeOf(given.shape) === sizeOf(argument.shape)
    : String(given.shape) === String(argument.shape);
  if (!fits) {
    const message = `groups needs one label for each entry of ${describeShape(argument.shape)}, but it is ${describeShape(given.shape)}.`;
    throw invocation.fault("shape-mismatch", "groups", message);
  }
  const labels = entriesOf(given, invocation.budget);
  const distinct = labels.toSorted().filter((label, at, sorted) => at === 0 || label !== sorted[at - 1]);
  invocation.budget.reserveBytes(64 * distinct.length);
  const rank = new Map(Array.from(distinct, (label, at) => [label, at]));
  return {
    groupOf: invocation.budget.indices(labels.length).map((_, k) => rank.get(labels[k]) ?? 0),
    count: distinct.length,
  };
}

function groupWeights(invocation: Invocation, count: number): Float64Array {
  if (!invocation.has("weights")) return invocation.budget.filled(count, 1);
  const given = invocation.constant("weights");
  if (!isScalar(given) && !(isVector(given) && sizeOf(given.shape) === count)) {
    const message = `weights needs one entry for each of the ${countOf(count, "group")}, but it is ${describeShape(given.shape)}.`;
    throw invocation.fault("shape-mismatch", "weights", message);
  }
  const weights = broadcastEntries(given, count, invocation.budget);
  if (weights.every((weight) => weight >= 0)) return weights;
  throw invocation.fault("not-convex", "weights", "A group has a negative weight, so this term is not convex.");
}

export function groupNorm(invocation: Invocation): Value {
  if (invocation.has("size") === invocation.has("groups")) {
    throw new Fault("bad-argument", "group_norm takes exactly one of size = s and groups = g.");
  }
  const argument = invocation.value("e");
  const groups = invocation.has("size")
    ? consecutiveGroups(invocation, sizeOf(argument.shape))
    : labelledGroups(invocation, argument);
  const weights = constantOf(dense(1, groups.count, groupWeights(invocation, groups.count)));
  return multiply(weights, termOf(invocation, { atom: "norm2", groups }, argument), invocation.budget);
}
