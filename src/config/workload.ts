import Type from 'typebox';
import { withPlace } from '../errors.js';
import { requireReadableFile } from '../io/readable-file.js';
import { CodecWorkloadSchema, codecProblems } from '../workload/codec/schema.js';
import { listedFiles, type ModuleWorkload, ModuleWorkloadSchema, moduleProblems } from '../workload/module/schema.js';
import { GUEST_MODULES } from '../workload/own-guests.js';
import type { Workload } from '../workload/workload.js';
import { pathFrom } from './catalog.js';
import { type Layer, layerOf } from './layer.js';
import type { Path } from './problem.js';
import { validate } from './validate.js';

const KindSchema = Type.Object({
  kind: Type.Enum(['codec', 'wasm'], { description: 'It is "wasm" for a module of your own, or "codec".' }),
});

/** The path of the file that a setting names, from the folder of the layer that set it. */
export function fileAt(layers: readonly Layer[], path: Path, written: string, mayBeEmpty = false): string {
  const owner = layerOf(layers, path);
  const file = pathFrom(owner.directory, written);
  withPlace(owner.placeOf(path), () => requireReadableFile(file, mayBeEmpty));
  return file;
}

function resolveModule(layers: readonly Layer[]): ModuleWorkload {
  const manifest = validate('workload', layers, ModuleWorkloadSchema, moduleProblems);
  const { module } = manifest;
  const files = listedFiles(manifest).map(({ key, name, path }) => [name, fileAt(layers, ['files', key], path, true)]);
  return {
    ...manifest,
    module: GUEST_MODULES.includes(module) ? module : fileAt(layers, ['module'], module),
    files: files.length > 0 ? Object.fromEntries(files) : undefined,
  };
}

export function resolveWorkload(layers: readonly Layer[]): Workload {
  const { kind } = validate('workload', layers, KindSchema);
  if (kind === 'wasm') return resolveModule(layers);
  const manifest = validate('workload', layers, CodecWorkloadSchema, codecProblems);
  return manifest.input ? { ...manifest, input: fileAt(layers, ['input'], manifest.input) } : manifest;
}
