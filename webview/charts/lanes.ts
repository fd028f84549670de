const GAP = 4;

export interface LabelPlace {
  /** The pixel of the line that it names. */
  at: number;
  width: number;
}

/**
 * For each label in turn, the first row in which it touches no earlier one. A label gets none if its line is out of
 * view or the rows are full. Labels are centred on their lines, but pushed inside the edges.
 */
export function assignLanes(
  labels: LabelPlace[],
  edges: { left: number; right: number },
  laneCount: number,
): (number | undefined)[] {
  const lanes = Array.from({ length: laneCount }, (): { start: number; end: number }[] => []);
  return labels.map(({ at, width }) => {
    if (at < edges.left - 1 || at > edges.right + 1) return undefined;
    const start = Math.max(edges.left, Math.min(edges.right - width, at - width / 2));
    const end = start + width + GAP;
    const lane = lanes.findIndex((taken) => taken.every((other) => other.end <= start || end <= other.start));
    if (lane < 0) return undefined;
    lanes[lane].push({ start, end });
    return lane;
  });
}
