/** The text of a table or a log, in any of the usual encodings. */

import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { InputError } from '../errors.js';
import { requireReadableFile } from '../files/readable-file.js';
import { unicodeEncodingOf } from '../files/text.js';
import { requireHeap } from '../heap.js';

const MAX_FILE_MIB = 500;
/** The text is held twice, at up to two bytes a character. A row takes its cells, and later an oracle's plan for it. */
const HEAP_BYTES = { aByte: 4, aRow: 300 } as const;
const HEAD_LINES = 200;
/** The first bytes of zip, old Excel and gzip files. */
const ARCHIVE_SIGNATURES = ['504b0304', 'd0cf11e0', '1f8b'];

export interface TextFile {
  readonly path: string;
  /** Its lines all end in a line feed alone. */
  readonly text: string;
  /** The first lines, among which any header is. */
  readonly head: readonly string[];
}

/**
 * Refuses a file that would fill the heap. The need is judged from the bytes, since the text may already be too big.
 */
function requireRoom(path: string, bytes: Buffer, mostRows: number): void {
  const countOf = (byte: number): number => {
    let count = 0;
    for (let at = bytes.indexOf(byte); at >= 0; at = bytes.indexOf(byte, at + 1)) count++;
    return count;
  };
  const rows = Math.min(countOf(0x0a) || countOf(0x0d), mostRows);
  requireHeap(
    HEAP_BYTES.aByte * bytes.length + HEAP_BYTES.aRow * rows,
    `the rows of ${path}`,
    'shorten it, use --frames',
  );
}

function readText(path: string, mostRows: number): string {
  if (requireReadableFile(path).size > MAX_FILE_MIB * 2 ** 20) {
    throw new InputError(`${path} is over ${MAX_FILE_MIB} MiB; keep only the columns and rows that you need`);
  }
  const bytes = readFileSync(path);
  if (ARCHIVE_SIGNATURES.some((signature) => bytes.toString('hex', 0, 4).startsWith(signature))) {
    throw new InputError(`${path} is a workbook or an archive; save the table as CSV`);
  }
  requireRoom(path, bytes, mostRows);
  const unicode = unicodeEncodingOf(bytes);
  const text = iconv.decode(bytes, unicode === 'utf-8' && !isUtf8(bytes) ? 'windows-1252' : unicode);
  // What is removed is a byte-order mark before text that is not UTF-8 after all, and padding or DOS's end mark.
  const end = text.length - (/\p{Cc}*$/u.exec(text.slice(-4096))?.[0].replace(/^[\t\r\n]*/, '').length ?? 0);
  return text
    .slice(0, end)
    .replace(/^ï»¿/, '')
    .replace(/\r*\n|\r/g, '\n');
}

export function readTextFile(path: string, mostRows = Number.POSITIVE_INFINITY): TextFile {
  const text = readText(path, mostRows);
  return { path, text, head: text.split('\n', HEAD_LINES) };
}
