import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripComments } from 'jsonc-parser';
import { isMap, isNode, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import { InputError, messageOf } from '../errors.js';
import { requireReadableFile } from '../files/readable-file.js';
import { lineAt, unicodeEncodingOf } from '../files/text.js';
import { isSettings, type Layer } from './layer.js';
import type { Path } from './problem.js';
import { requireModestDocument, requireModestText } from './yaml-limits.js';

const MAX_FILE_BYTES = 1 << 20;
const NO_BREAK_SPACE = 'this line has a no-break space, which YAML does not take for a space; type it again';
const MAX_QUOTED_CHARACTERS = 60;

/** Windows' code pages differ, but agree on the no-break space and the µ of µs. */
const SAME_IN_EVERY_CODE_PAGE = /^[^\x80-\x9f\xa1-\xb4\xb6-\xff]*$/;

function decoded(bytes: Buffer): string {
  const encoding = unicodeEncodingOf(bytes);
  const asBytes = bytes.toString('latin1');
  return encoding === 'utf-8' && SAME_IN_EVERY_CODE_PAGE.test(asBytes)
    ? asBytes
    : new TextDecoder(encoding).decode(bytes);
}

function readText(path: string): string {
  if (requireReadableFile(path).size > MAX_FILE_BYTES) {
    throw new InputError(
      `${path} is over 1 MiB, too large for settings; give a JSON or YAML file, and media with --input`,
    );
  }
  const bytes = readFileSync(path);
  const text = decoded(bytes).replace(/\r\n?/g, '\n');
  const undecodable = text.indexOf('\uFFFD');
  if (undecodable >= 0) {
    throw new InputError(`${path}:${lineAt(text, undecodable)}: not UTF-8 or UTF-16 text; save the file as UTF-8`);
  }
  return text;
}

/** Blanks the comments of JSON, and keeps its lines. In YAML the same characters are part of a path or a pattern. */
function withoutJsonComments(text: string, path: string): string {
  return /^\s*(\/[/*]|\{)/.test(text) && !/\.ya?ml$/i.test(path) ? stripComments(text, ' ') : text;
}

/** Text that is copied from a page or a chat may bring its fence along. */
function requireNoFence(text: string, path: string): void {
  const offset = text.search(/^(```|~~~)/m);
  if (offset >= 0)
    throw new InputError(
      `${path}:${lineAt(text, offset)}: this is the fence of a Markdown block; remove that line and its partner`,
    );
}

/** A no-break space looks like a space, but to YAML it is a letter. It does no harm inside quotes and comments. */
function hasNoBreakSpace(line: string): boolean {
  return /[\u00a0\u202f]/.test(line.replace(/"[^"]*"|'[^']*'|(^| )#.*/g, ''));
}

function requireNoNoBreakSpace(text: string, path: string): void {
  const line = text.split('\n').findIndex(hasNoBreakSpace);
  if (line >= 0) throw new InputError(`${path}:${line + 1}: ${NO_BREAK_SPACE}`);
}

/** Reads JSON or YAML. One parser does both, and knows the line of every value. */
export function readSettingsFile(path: string): Layer {
  const lineCounter = new LineCounter();
  const text = withoutJsonComments(readText(path), path);
  requireModestText(text, path);
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error', uniqueKeys: false });
  const placeAt = (offset: number): string => {
    const { line } = lineCounter.linePos(offset);
    const isSuspect = hasNoBreakSpace(text.slice(lineCounter.lineStarts[line - 1], lineCounter.lineStarts[line]));
    return `${path}:${line}${isSuspect ? ` (${NO_BREAK_SPACE})` : ''}`;
  };
  const [error] = document.errors;
  if (error || !isMap(document.contents)) {
    requireNoFence(text, path);
    requireNoNoBreakSpace(text, path);
  }
  if (error) {
    const line = text.split('\n')[lineCounter.linePos(error.pos[0]).line - 1].trim().slice(0, MAX_QUOTED_CHARACTERS);
    const hint = line.includes('//') ? ' (in YAML a comment starts with #)' : '';
    throw new InputError(
      `${placeAt(error.pos[0])}: ${error.message}, at "${line}"; correct the JSON or YAML there${hint}`,
    );
  }

  requireModestDocument(document, placeAt);
  visit(document, {
    Pair(_, { key }): void {
      if (isScalar(key) && key.type === 'PLAIN' && /(^-?|:)[\u00a0\u202f]/.test(key.source ?? ''))
        requireNoNoBreakSpace(text, path);
    },
  });

  let settings: unknown;
  try {
    settings = document.toJS();
  } catch (cause) {
    throw new InputError(`${path}: ${messageOf(cause).split('\n')[0]}; correct its aliases`);
  }
  if (!isSettings(settings)) throw new InputError(`${path} holds no settings; write an object of keys and values`);
  // Editors use this key to find a schema.
  delete settings.$schema;

  const placeOf = (inner: Path): string => {
    if (inner.length === 0) return path;
    const parent = document.getIn(inner.slice(0, -1), true);
    const key =
      isMap(parent) && parent.items.find((pair) => isScalar(pair.key) && pair.key.value === inner.at(-1))?.key;
    const node = key || document.getIn(inner, true);
    return isNode(node) && node.range ? placeAt(node.range[0]) : placeOf(inner.slice(0, -1));
  };
  return { settings, placeOf, directory: dirname(path) };
}
