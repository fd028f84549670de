/** A set that costs only a list while its members come in rising order, as they do in nearly every file. */
export class IndexSet {
  private members: number[] | Set<number> = [];

  /** False if the index was there already. */
  add(index: number): boolean {
    if (Array.isArray(this.members)) {
      if (index > (this.members.at(-1) ?? -1)) return this.members.push(index) > 0;
      this.members = new Set(this.members);
    }
    const { size } = this.members;
    return this.members.add(index).size > size;
  }
}
