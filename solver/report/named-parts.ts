import type { Labels } from "../model/labels";
import { sizeOf, type Member, type Shape } from "../model/problem";

export interface NamedPart {
  name: string;
  shape: Shape;
  labels?: Labels;
  /** Where its entries start among those of the variable or constraint. */
  start: number;
}

/** What a variable or constraint is reported as: itself, or the rows, columns or family members packed into it. */
export function namedParts(item: Omit<NamedPart, "start"> & { members?: Member[] }): NamedPart[] {
  const { name, shape, labels, members } = item;
  if (!members) return [{ name, shape, labels, start: 0 }];
  const parts: NamedPart[] = [];
  for (let start = 0; start < members.length;) {
    const { name, shape, labels } = members[start].whole ?? { name: members[start].name, shape: [] };
    parts.push({ name, shape, labels, start });
    start += sizeOf(shape);
  }
  return parts;
}

export function valuesOfPart({ start, shape }: NamedPart, values: Float64Array): Float64Array {
  return values.subarray(start, start + sizeOf(shape));
}
