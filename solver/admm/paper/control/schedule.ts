/** Picks iterations ever further apart, for work that is too costly to do at each. It never looks at the clock. */
export class Schedule {
  /** After iteration r, the next is `growth` · r later, and at least one. */
  constructor(
    private readonly growth: number,
    private next = 1,
  ) {}

  isDue(iteration: number): boolean {
    if (iteration < this.next) return false;
    this.next = iteration + Math.max(1, Math.floor(this.growth * iteration));
    return true;
  }
}
