import { type AffinePart, type Shape, sizeOf, type Variable } from "../../model/problem";
import { joinMaps, type Tile } from "./join-maps";
import { concatenate, nameOfRun, type Run } from "./runs";

/** Rows that are linear in the variables: a term's argument or a constraint. */
export interface Rows {
  shape: Shape;
  parts: AffinePart[];
}

/** The variables after each run has become one vector, and where the old ones lie in them. */
export class Layout {
  readonly variables: Variable[];
  /** For each old variable, the index of the new one that holds it. */
  private readonly homeOf: Int32Array;

  constructor(
    private readonly original: Variable[],
    private readonly runs: Run[],
  ) {
    this.homeOf = new Int32Array(original.length);
    this.variables = runs.map(({ start, end }, home) => {
      this.homeOf.fill(home, start, end);
      return end - start === 1 ? original[start] : joinVariables(original.slice(start, end));
    });
  }

  isJoined(home: number): boolean {
    return this.runs[home].end - this.runs[home].start > 1;
  }

  /** The new variables that these rows depend on. */
  homesOf(stack: Rows[]): number[] {
    const homes = new Set<number>();
    for (const { parts } of stack) for (const { variable } of parts) homes.add(this.homeOf[variable]);
    return [...homes];
  }

  touchesJoined({ parts }: Rows): boolean {
    return parts.some(({ variable }) => this.isJoined(this.homeOf[variable]));
  }

  /** The rows one below the other, each times its factor, in terms of the new variables. */
  stackParts(stack: Rows[], factors?: number[]): AffinePart[] {
    const tilesOf = new Map<number, Tile[]>();
    let row = 0;
    stack.forEach(({ shape, parts }, k) => {
      for (const { variable, scale, map } of parts) {
        const home = this.homeOf[variable];
        const column = this.original[variable].offset - this.variables[home].offset;
        const tiles = tilesOf.get(home) ?? [];
        tiles.push({ row, column, scale: scale * (factors?.[k] ?? 1), map });
        tilesOf.set(home, tiles);
      }
      row += sizeOf(shape);
    });
    return [...tilesOf]
      .sort(([a], [b]) => a - b)
      .map(([variable, tiles]) => ({ variable, ...joinMaps(tiles, row, sizeOf(this.variables[variable].shape)) }));
  }
}

function joinVariables(members: Variable[]): Variable {
  const [{ offset, range }] = members;
  const lower = concatenate(members.map((member) => member.lower));
  const upper = concatenate(members.map((member) => member.upper));
  const shape = [lower.length] as const;
  const joined: Variable = {
    name: nameOfRun(members),
    shape,
    offset,
    lower,
    upper,
    symmetric: false,
    range,
  };
  if (members.some((member) => member.start)) {
    joined.start = concatenate(members.map((member) => member.start ?? new Float64Array(member.lower.length)));
  }
  return joined;
}
