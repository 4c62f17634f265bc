import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isSettings } from '../../config/layer.js';
import { unknownName } from '../../config/suggest.js';
import { InputError, messageOf, withPlace } from '../../errors.js';
import { type AnyPart, type ClockPart, KNOBS } from '../part.js';
import { partFilesIn } from '../syntax.js';
import * as toolkit from '../toolkit.js';
import { describeThrow } from './fault.js';
import { guardedPart } from './guard.js';
import { digestOfPart, type PartSource, type PartSources } from './source.js';

/** By the spelling in the policy. */
export type UserParts = ReadonlyMap<string, AnyPart>;

/**
 * Every run gets the module and its local imports afresh. State kept in them would otherwise pass from one run to the
 * next on the same thread, and results would depend on --jobs.
 */
async function evaluate(path: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(pathToFileURL(path).href, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    tryNative: false,
    virtualModules: { framewatt: toolkit },
  });
  const source = readFileSync(path, 'utf8');
  try {
    return jiti.evalModule(source, { filename: path, forceTranspile: true });
  } catch (error) {
    if (!/await/i.test(messageOf(error))) throw error;
    // Top-level await needs the runtime's own loader, which keeps the imports for the life of the thread.
    return jiti.evalModule(source, { filename: path, forceTranspile: true, async: true });
  }
}

function isParameter(value: unknown): boolean {
  return ['number', 'string'].includes(typeof value) || (isSettings(value) && typeof value.parse === 'function');
}

function partIn(exports: unknown): ClockPart {
  const part = isSettings(exports) ? (exports.default ?? exports) : undefined;
  if (!isSettings(part) || typeof part.create !== 'function') {
    throw new InputError('it exports no part; write export default { name, create: (context) => ({ ...hooks }) }');
  }
  const { controls = [], parameters = {} } = part;
  if (!Array.isArray(controls)) throw new InputError(`controls must be a list, from ${KNOBS.join(', ')}`);
  for (const knob of controls)
    if (!KNOBS.includes(knob)) throw new InputError(unknownName('control', `${knob}`, KNOBS));
  if (!isSettings(parameters) || !Object.values(parameters).every(isParameter)) {
    throw new InputError('parameters must give each name a number or text as its default, as in { margin: 0.1 }');
  }
  return part as unknown as ClockPart;
}

async function loadPart(spelling: string, { path, sha256 }: PartSource): Promise<AnyPart> {
  if (digestOfPart(path) !== sha256) throw new Error(`${spelling} changed while the study ran; run it again`);
  const exports = await evaluate(path).catch((error: unknown) => {
    // A syntax error gives its place on a second line.
    const [, line] = /^ParseError:.*\n.*:(\d+):\d+\s*$/.exec(messageOf(error)) ?? [];
    throw new InputError(
      `${spelling}${line ? `:${line}` : ''} does not load: ${describeThrow(error, path).trim()}; correct it`,
    );
  });
  return guardedPart(
    withPlace(spelling, () => partIn(exports)),
    spelling,
  );
}

export async function loadUserParts(policy: string, sources: PartSources = {}): Promise<UserParts> {
  const parts = new Map<string, AnyPart>();
  for (const spelling of partFilesIn(policy)) parts.set(spelling, await loadPart(spelling, sources[spelling]));
  return parts;
}
