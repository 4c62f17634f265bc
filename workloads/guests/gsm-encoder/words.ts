export const WORD_BYTES: i32 = 2;

/** A pointer to signed 16-bit words, like C's `int16_t *`: no header, no bounds, and indices may be negative. */
@unmanaged
export class Words {
  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  @inline
  from(index: i32): Words {
    return changetype<Words>(this.address + index * WORD_BYTES);
  }

  @inline
  @operator('[]')
  read(index: i32): i32 {
    return load<i16>(this.from(index).address);
  }

  /** Keeps the low 16 bits of the value. */
  @inline
  @operator('[]=')
  write(index: i32, value: i32): void {
    store<i16>(this.from(index).address, value);
  }
}
