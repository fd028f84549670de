import { BINDING, countNonzeros, greatest, isBinding, violatedBy } from "../../model/entries";
import { entryName, formatNumber, subscriptsOf } from "../../model/naming";
import type { ConstraintReport, VariableReport } from "../../model/report";
import { countOf, excerpt, formatCount } from "../wording";

/** Up to this many entries are listed; more are summarised. */
const FEW_ENTRIES = 6;
const LABELS_SHOWN = 3;

type Block = Pick<VariableReport, "shape" | "labels" | "values" | "noise" | "binding">;

/** A variable or an output, or all the members of a family of them, in a few words. */
export function describeValues(blocks: VariableReport[]): string {
  const [{ shape, rank, values, binding, reducedCosts }] = blocks;
  const canList = blocks.length === 1 ? shape.length < 2 : blocks.every((block) => block.shape.length === 0);
  const words = [summarise("value", blocks, canList)];
  if (blocks.length === 1 && rank !== undefined) words.unshift(`rank ${rank}`);
  const bound = bindingCount(blocks);
  if (bound > 0 && blocks.length === 1 && values.length === 1) {
    words.push(`at its ${binding?.[0] === BINDING.lower ? "lower" : "upper"} bound`);
    if (reducedCosts?.[0]) words.push(`reduced cost ${formatNumber(reducedCosts[0])}`);
  } else if (bound > 0) words.push(`${formatCount(bound)} at a bound`);
  return words.join(", ");
}

/** The same for a constraint: what is violated, or else the duals and what binds. */
export function describeRows(blocks: ConstraintReport[], tolerance: number): string {
  let [count, failing, worst] = [0, 0, { amount: 0, block: blocks[0], entry: 0 }];
  for (const block of blocks) {
    for (let entry = 0; entry < block.duals.length; entry++, count++) {
      const amount = violatedBy(block, entry, tolerance);
      if (amount > 0) failing++;
      if (amount > worst.amount) worst = { amount, block, entry };
    }
  }
  if (failing > 0 && count === 1) return `violated by ${formatNumber(worst.amount)}`;
  if (failing > 0) {
    const where = worst.block.labels ? ` at ${brief(entryName(worst.block, worst.entry))}` : "";
    return `${formatCount(failing)} of ${countOf(count, "row")} violated, by up to ${formatNumber(worst.amount)}${where}`;
  }
  // A row with slack has no price, whatever trace of one the iteration left.
  const priced = blocks.map((block) => ({
    ...block,
    values: block.duals.map((dual, entry) => (block.binding?.[entry] === BINDING.none ? 0 : dual)),
  }));
  const [duals, binding] = [summarise("dual", priced, true), bindingCount(blocks)];
  if (binding > 0)
    return count === 1 ? `binding, ${duals}` : `${formatCount(binding)} of ${formatCount(count)} binding, ${duals}`;
  const [slack] = blocks[0].slack;
  const hasSlack = count === 1 && slack > Math.max(tolerance, Math.abs(priced[0].values[0]));
  return hasSlack ? `${duals}, slack ${formatNumber(slack)}` : duals;
}

function bindingCount(blocks: Pick<Block, "binding">[]): number {
  let count = 0;
  for (const block of blocks) block.binding?.forEach((_, entry) => (count += Number(isBinding(block, entry))));
  return count;
}

/** `noun` is what one entry is called. */
function summarise(noun: "value" | "dual", blocks: Block[], canList: boolean): string {
  let [count, nonzero, least, most] = [0, 0, Infinity, -Infinity];
  for (const { values, noise } of blocks) {
    count += values.length;
    nonzero += countNonzeros(values, noise);
    for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  if (Number.isNaN(least)) return count === 1 ? "no value" : "some entries have no value";
  if (count === 1) return `${noun} ${formatNumber(least)}`;
  if (least === most) return `${noun}s all ${formatNumber(least)}`;
  const sparsity = nonzero < count ? `${formatCount(nonzero)} of ${formatCount(count)} nonzero, ` : "";
  const [first] = blocks;
  if (blocks.length === 1 && first.labels && nonzero > 0) {
    const { values, noise } = first;
    const largest = greatest(LABELS_SHOWN, count, (entry) => Math.abs(values[entry]), noise);
    const named = largest.map(
      (entry) => `${brief(subscriptsOf(first, entry).join(", "))}: ${formatNumber(values[entry])}`,
    );
    return `${sparsity}${noun}s ${[...named, ...(nonzero > named.length ? ["…"] : [])].join("; ")}`;
  }
  if (canList && count <= FEW_ENTRIES)
    return `${noun}s [${blocks.flatMap(({ values }) => Array.from(values, (value) => formatNumber(value))).join(", ")}]`;
  return `${sparsity}${noun}s from ${formatNumber(least)} to ${formatNumber(most)}`;
}

/** A label is the user's text, which may be long or hold line breaks. */
function brief(label: string): string {
  return excerpt(label, { start: 0, end: label.length });
}
