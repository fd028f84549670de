import { LIMITS } from "../../model/limits";
import type { Constraint, Member } from "../../model/problem";
import { Fault } from "../program/findings";
import { formatCount } from "../wording";
import type { Block } from "./conic-program";

/** A block of this many rows is worth a constraint of its own, if it has a row for every so many columns. */
const LARGE_BLOCK = 100;
const COLUMNS_A_ROW = 64;

/**
 * The blocks of each constraint. A constraint's matrix takes memory for every column, so the many small blocks of one
 * domain share a constraint.
 */
export function packBlocks(blocks: Block[], columnCount: number): Block[][] {
  const packs = new Map<unknown, Block[]>();
  let packedRows = 0;
  for (const block of blocks) {
    const { domain, size } = block;
    const standsAlone = domain.kind === "mean" || (size >= LARGE_BLOCK && COLUMNS_A_ROW * size >= columnCount);
    const key = standsAlone ? block : domain.kind === "interval" ? "intervals" : domain;
    if (!packs.get(key)?.push(block)) packs.set(key, [block]);
    else if ((packedRows += size) > LIMITS.packedRows) {
      const message = `The small cones have more than the limit of ${formatCount(LIMITS.packedRows)} entries in all.`;
      throw new Fault("file-too-large", message, block.range);
    }
  }
  return [...packs.values()];
}

/** How a pack is reported: as its one block, or block by block. */
export function namingOf(pack: Block[], rows: number): Pick<Constraint, "name" | "range" | "shape" | "members"> {
  const [{ name, range, shape }] = pack;
  if (pack.length === 1) return { name, range, shape };
  const members: Member[] = [];
  for (const { name, range, shape, size, domain } of pack) {
    const member = { name, range, whole: { name, shape } };
    // A cone holds or fails as a whole, so its entries need no names of their own.
    for (let k = 1; k <= size; k++)
      members.push(domain.kind === "interval" && size > 1 ? { ...member, name: `${name}[${k}]` } : member);
  }
  return { name, range, shape: [rows], members };
}
