/** V8 keeps a typed array of up to 64 bytes in its heap, where it may move, and so cannot compile its address into a loop. */
export function smallTable(length: number): Int32Array {
  return new Int32Array(new ArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
}
