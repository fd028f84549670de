import { sizeOf, type Member, type Shape } from "../model/problem";

export interface NamedPart {
  name: string;
  shape: Shape;
  /** Where its entries start among those of the variable or constraint. */
  start: number;
}

/** What a variable or constraint is reported as: itself, or the rows, columns or family members packed into it. */
export function namedParts({ name, shape, members }: Omit<NamedPart, "start"> & { members?: Member[] }): NamedPart[] {
  if (!members) return [{ name, shape, start: 0 }];
  const parts: NamedPart[] = [];
  for (let start = 0; start < members.length;) {
    const { name, shape } = members[start].whole ?? { name: members[start].name, shape: [] };
    parts.push({ name, shape, start });
    start += sizeOf(shape);
  }
  return parts;
}

export function valuesOfPart({ start, shape }: NamedPart, values: Float64Array): Float64Array {
  return values.subarray(start, start + sizeOf(shape));
}
