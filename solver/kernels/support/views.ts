/** An address seen as an array of i32. Indexing is unchecked and compiles to one load or store. */
@unmanaged
export class Indices {
  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (usize(index) << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (usize(index) << 2), value);
  }

  @inline from(index: i32): Indices {
    return changetype<Indices>(changetype<usize>(this) + (usize(index) << 2));
  }
}

/** An address seen as an array of f64. */
@unmanaged
export class Numbers {
  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(this.address(index));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(this.address(index), value);
  }

  @inline address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << 3);
  }

  @inline from(index: i32): Numbers {
    return changetype<Numbers>(this.address(index));
  }

  /** Entries `index` and `index + 1`. */
  @inline pair(index: i32): v128 {
    return v128.load(this.address(index));
  }

  @inline setPair(index: i32, value: v128): void {
    v128.store(this.address(index), value);
  }
}

export function indicesAt(address: usize): Indices {
  return changetype<Indices>(address);
}

/** Stands for no index. */
export const NONE = -1;

export function clearToNone(indices: Indices, count: i32): void {
  memory.fill(changetype<usize>(indices), 0xff, usize(count) << 2);
}

export function numbersAt(address: usize): Numbers {
  return changetype<Numbers>(address);
}
