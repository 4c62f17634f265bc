export const FLOAT_BYTES: i32 = 4;

/** A pointer to 32-bit floats, like C's `float *`: no header, no bounds, and indices may be negative. */
@unmanaged
export class Floats {
  /** For start-up only. Nothing is ever freed, so the memory is fresh and holds zeros. */
  static allocate(count: i32): Floats {
    return changetype<Floats>(heap.alloc(count * FLOAT_BYTES));
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  @inline
  from(index: i32): Floats {
    return changetype<Floats>(this.address + index * FLOAT_BYTES);
  }

  @inline
  @operator('[]')
  read(index: i32): f32 {
    return load<f32>(this.from(index).address);
  }

  @inline
  @operator('[]=')
  write(index: i32, value: f32): void {
    store<f32>(this.from(index).address, value);
  }
}
