const GAP = 4;

interface WantedPlace {
  start: number;
  width: number;
}

export interface Place {
  lane: number;
  start: number;
}

/** Pushes each label inside the edges, and gives it the first row in which it touches no earlier one, if any is left. */
export function assignLanes(
  labels: WantedPlace[],
  edges: { left: number; right: number },
  laneCount: number,
): (Place | undefined)[] {
  const lanes = Array.from({ length: laneCount }, (): { start: number; end: number }[] => []);
  return labels.map((label) => {
    const start = Math.max(edges.left, Math.min(edges.right - label.width, label.start));
    const end = start + label.width + GAP;
    const lane = lanes.findIndex((taken) => taken.every((other) => other.end <= start || end <= other.start));
    if (lane < 0) return undefined;
    lanes[lane].push({ start, end });
    return { lane, start };
  });
}
