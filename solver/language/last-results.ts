/** For each key, the last result of some work, which serves again for as long as its inputs are the very same. */
export class LastResults<Key extends object, Result> {
  private readonly entries = new WeakMap<Key, { inputs: readonly unknown[]; result: Result }>();

  recall(key: Key, inputs: readonly unknown[]): Result | undefined {
    const entry = this.entries.get(key);
    if (entry?.inputs.length !== inputs.length) return undefined;
    for (let at = 0; at < inputs.length; at++) if (entry.inputs[at] !== inputs[at]) return undefined;
    return entry.result;
  }

  keep(key: Key, inputs: readonly unknown[], result: Result): Result {
    this.entries.set(key, { inputs, result });
    return result;
  }

  /** `work` must report nothing, unless by throwing. */
  of(key: Key, inputs: readonly unknown[], work: () => Result): Result {
    return this.recall(key, inputs) ?? this.keep(key, inputs, work());
  }
}
