// The arrays that a pass takes, each as the record that solver/linalg/staging.ts writes. Indices are not checked.

@unmanaged
export class Input<Entry> {
  protected start: usize;
  readonly length: i32;

  @inline
  @operator("[]")
  protected get(index: i32): Entry {
    return load<Entry>(this.start + usize(index) * sizeof<Entry>());
  }
}

/** It may be read too. It cannot extend `Input`, since `x[i] += y` does not compile with an inherited operator. */
@unmanaged
export class Output<Entry> {
  protected start: usize;
  readonly length: i32;

  @inline
  @operator("[]")
  protected get(index: i32): Entry {
    return load<Entry>(this.start + usize(index) * sizeof<Entry>());
  }

  @inline
  @operator("[]=")
  protected set(index: i32, value: Entry): void {
    store<Entry>(this.start + usize(index) * sizeof<Entry>(), value);
  }
}
