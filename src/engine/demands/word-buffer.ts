const FIRST_WORDS = 4096;

/** An array of words that grows, and is emptied to be used again. */
export class WordBuffer {
  length = 0;
  private words = new Int32Array(FIRST_WORDS);

  append(words: Int32Array): void {
    if (this.length + words.length > this.words.length) {
      const grown = new Int32Array(2 * (this.length + words.length));
      grown.set(this.words);
      this.words = grown;
    }
    this.words.set(words, this.length);
    this.length += words.length;
  }

  slice(start: number, end: number): Int32Array {
    return this.words.subarray(start, end);
  }
}
