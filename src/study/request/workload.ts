import { InputError, withPlace } from '../../base/errors.js';
import { requireReadableFile } from '../../base/files/readable-file.js';
import { flagLayer, type Layer, layerOf, problemError } from '../../base/settings/layer.js';
import type { Path } from '../../base/settings/problem.js';
import Type from '../../base/settings/typebox.js';
import { validate } from '../../base/settings/validate.js';
import { TRACE_DEFAULTS, TraceWorkloadSchema, traceProblems, warmupFramesOf } from '../../workload/champsim/schema.js';
import { rawMediaOf } from '../../workload/codec/media.js';
import { CodecWorkloadSchema, codecProblems } from '../../workload/codec/schema.js';
import {
  hasUsersDriver,
  listedFiles,
  type ModuleWorkload,
  ModuleWorkloadSchema,
  moduleProblems,
} from '../../workload/module/schema.js';
import { GUEST_MODULES } from '../../workload/own-guests.js';
import { startProblems } from '../../workload/start.js';
import type { Workload } from '../../workload/workload.js';
import { pathFrom } from './catalog.js';

export const KindSchema = Type.Object({
  kind: Type.Enum(['codec', 'wasm', 'champsim'], {
    description: 'It is "wasm" for a module of your own, "champsim" for a trace, or "codec".',
  }),
});

/** A module and its files are held in memory, and raw media in the temporary folder. */
const MAX_GUEST_FILE_GIB = 1;
const MAX_RAW_MEDIA_GIB = 64;
const GIB = 2 ** 30;

/** The path of the file that a setting names, from the folder of the layer that set it. */
export function fileAt(
  layers: readonly Layer[],
  path: Path,
  written: string,
  { mayBeEmpty = false, mostGib = Number.POSITIVE_INFINITY } = {},
): string {
  const owner = layerOf(layers, path);
  const file = pathFrom(owner.directory, written);
  withPlace(owner.placeOf(path), () => {
    if (requireReadableFile(file, mayBeEmpty).size > mostGib * GIB)
      throw new InputError(`${file} is over the limit of ${mostGib} GiB; give a smaller file`);
  });
  return file;
}

function resolveModule(layers: readonly Layer[]): ModuleWorkload {
  const manifest = validate('workload', layers, ModuleWorkloadSchema, moduleProblems);
  const { module, driver, input } = manifest;
  const mostGib = MAX_GUEST_FILE_GIB;
  const files = listedFiles(manifest).map(({ key, name, path }) => [
    name,
    fileAt(layers, ['files', key], path, { mayBeEmpty: true, mostGib }),
  ]);
  return {
    ...manifest,
    module: GUEST_MODULES.includes(module) ? module : fileAt(layers, ['module'], module, { mostGib }),
    files: files.length > 0 ? Object.fromEntries(files) : undefined,
    ...(driver && hasUsersDriver(manifest) && { driver: fileAt(layers, ['driver'], driver) }),
    ...(input && { input: fileAt(layers, ['input'], input) }),
  };
}

/** A warm-up in frames replaces one in instructions that an earlier layer gave. */
function withOneWarmup(layers: readonly Layer[]): Layer[] {
  const last = layers.findLastIndex(({ settings }) => settings.warmupFrames !== undefined);
  return layers.map((layer, index) => {
    const { warmupInstructions: _replaced, ...settings } = layer.settings;
    return index < last ? { ...layer, settings } : layer;
  });
}

function resolveTrace(given: readonly Layer[]): Workload {
  const layers = [flagLayer('the defaults', TRACE_DEFAULTS), ...withOneWarmup(given)];
  const manifest = validate('workload', layers, TraceWorkloadSchema, traceProblems);
  const warmup = manifest.warmupInstructions === undefined ? {} : { warmupFrames: warmupFramesOf(manifest) };
  return { ...manifest, ...warmup, file: fileAt(layers, ['file'], manifest.file) };
}

function resolveCodec(layers: readonly Layer[]): Workload {
  const manifest = validate('workload', layers, CodecWorkloadSchema, codecProblems);
  const mostFrames =
    Math.floor((MAX_RAW_MEDIA_GIB * GIB) / rawMediaOf(manifest).frameBytes) - (manifest.warmupFrames ?? 0);
  if (manifest.frames > mostFrames) {
    const message = `is ${manifest.frames}, which is over the limit of ${MAX_RAW_MEDIA_GIB} GiB of raw media; give ${mostFrames} or fewer`;
    throw problemError('workload', layers, { path: ['frames'], message });
  }
  return manifest.input ? { ...manifest, input: fileAt(layers, ['input'], manifest.input) } : manifest;
}

export function resolveWorkload(layers: readonly Layer[]): Workload {
  const { kind } = validate('workload', layers, KindSchema);
  const workload = { codec: resolveCodec, wasm: resolveModule, champsim: resolveTrace }[kind](layers);
  const [problem] = startProblems(workload);
  if (problem) throw problemError('workload', layers, problem);
  return workload;
}
