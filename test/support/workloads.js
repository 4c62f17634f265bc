import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../../dist/base/package-path.js';
import { listBuiltIns, resolveStudy } from '../../dist/index.js';
import { prepareWorkload } from '../../dist/workload/prepare.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { unpackOps } from './ops.js';

/** Tests share spliced guests, but not with the user's own cache. */
export const cacheDirectory = packagePath('node_modules/.cache/framewatt');

/** The codecs that can make their own input. */
export const CODEC_WORKLOADS = listBuiltIns('workloads')
  .filter(({ kind, encoder }) => kind === 'codec' && encoder)
  .map(({ name }) => name);

/** A folder, and what removes it. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), 'framewatt-test-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}

export function prepare(workload, frames, directory, inputPath) {
  const [manifest] = resolveStudy({ workloads: [workload], frames }).workloads;
  return prepareWorkload(manifest, { seed: 1, inputPath }, mkdtempSync(join(directory, 'workload-')));
}

/** A workload's first frames, each as a list of its first `mostOps` operations or so. */
export async function codecFrames(workload, count, mostOps = Infinity, schedulesBlocks = false) {
  const folder = scratchFolder();
  const frames = [];
  let frame = [];
  try {
    await traceWorkload(await prepare(workload, count, folder.path), {
      cacheDirectory,
      schedulesBlocks,
      onOps: (ops) => frame.length < mostOps && frame.push(...unpackOps(ops)),
      onFrame: () => {
        frames.push(frame);
        frame = [];
      },
    });
  } finally {
    folder.remove();
  }
  return frames;
}
