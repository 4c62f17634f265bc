/** A study's choice of a track, which passes to its workloads. */

import { InputError } from '../../base/errors.js';
import { flagLayer, type Layer, layerOf, mergeLayers, problemError } from '../../base/settings/layer.js';
import type { Study } from '../../results/config/study.js';
import { type ModuleManifest, takesMedia } from '../../workload/module/schema.js';

/** Adds the study's track to the layers of each workload that takes audio or video. */
export function withTrack(workloads: readonly Layer[][], study: readonly Layer[], track?: number): readonly Layer[][] {
  if (track === undefined) return workloads;
  const takesTrack = (layers: Layer[]): boolean => takesMedia(mergeLayers(layers) as Partial<ModuleManifest>);
  const owner = layerOf(study, ['track']);
  if (!workloads.some(takesTrack))
    throw problemError('study', [owner], {
      path: ['track'],
      message: 'is for workloads that take audio or video; give one, or leave it out',
    });
  return workloads.map((layers) =>
    takesTrack(layers) ? [...layers, flagLayer(owner.placeOf(['track']), { track })] : layers,
  );
}

export function requireInputsForTracks({ workloads, input }: Pick<Study, 'workloads' | 'input'>): void {
  const generated = workloads.find(
    (one) => one.kind !== 'champsim' && one.track !== undefined && !(input ?? one.input),
  );
  if (generated)
    throw new InputError(`${generated.name} has a track but no file; give one with --input, or leave the track out`);
}
