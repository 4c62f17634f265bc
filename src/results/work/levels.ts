/**
 * Packs amounts into two or three characters each. An amount becomes a level on a logarithmic scale, and the steps from
 * level to level are written in the base-64 VLQ of source maps. No compressor is used, since its output varies by version.
 */

const LEVELS_AN_OCTAVE = 1024;
/** The level of this amount stands for zero too. */
const LEAST_AMOUNT = 2 ** -64;
const DIGITS = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const DIGIT_BITS = 5;
const VALUES = Uint8Array.from({ length: 128 }, (_, character) => DIGITS.indexOf(character));
const CONTINUES = 1 << DIGIT_BITS;

/** A greater amount never has a lower level. */
export function levelOf(amount: number): number {
  return Math.round(LEVELS_AN_OCTAVE * Math.log2(Math.max(amount, LEAST_AMOUNT)));
}

export function amountAt(level: number): number {
  return 2 ** (level / LEVELS_AN_OCTAVE);
}

export function packLevels(levels: Iterable<number>): string {
  const characters: number[] = [];
  let last = 0;
  for (const level of levels) {
    let rest = level < last ? 2 * (last - level) + 1 : 2 * (level - last);
    for (; rest >= CONTINUES; rest >>= DIGIT_BITS) characters.push(DIGITS[CONTINUES + (rest % CONTINUES)]);
    characters.push(DIGITS[rest]);
    last = level;
  }
  return Buffer.from(characters).toString();
}

export function unpackLevels(text: string): number[] {
  const levels: number[] = [];
  let [level, step, shift] = [0, 0, 0];
  for (const character of Buffer.from(text)) {
    const digit = VALUES[character];
    step += (digit % CONTINUES) << shift;
    shift += DIGIT_BITS;
    if (digit >= CONTINUES) continue;
    level += step % 2 ? -(step >> 1) : step >> 1;
    levels.push(level);
    [step, shift] = [0, 0];
  }
  return levels;
}
