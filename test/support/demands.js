import { Annotator } from '../../dist/core/annotator.js';
import { Pipeline } from '../../dist/core/pipeline.js';
import { profileDemands } from '../../dist/engine/demands/demand-profile.js';
import { allResources } from '../../dist/machine/resources.js';
import { rangesOf } from '../../dist/study/device/demand-store.js';
import { traceWorkload } from '../../dist/workload/trace.js';
import { cacheDirectory } from './workloads.js';

async function annotatedFrames(workload, machine) {
  const annotator = new Annotator(machine);
  const frames = [[]];
  await traceWorkload(workload, {
    cacheDirectory,
    schedulesBlocks: machine.scheduledCode,
    onOps: (ops) => frames.at(-1).push(annotator.annotate(ops).slice()),
    onFrame: () => frames.push([]),
  });
  return frames.slice(0, -1);
}

/** The error of a frame's cycles and memory time against a simulation of the whole frame, at each of a device's points. */
export async function demandErrors(workload, device) {
  const cores = rangesOf(device);
  const demands = await profileDemands({ workload, cores, cacheDirectory }, () => {});
  const errors = [];
  for (const [index, { points }] of device.clusters.entries()) {
    const [{ machine }, { cycles, memoryS }] = [cores[index], demands[index]];
    const frames = await annotatedFrames(workload, machine);
    const pipeline = new Pipeline(machine);
    for (const frequencyHz of points.map(({ frequencyMhz }) => Math.round(1e6 * frequencyMhz))) {
      for (const [frame, chunks] of frames.entries()) {
        pipeline.startFrame({ configuration: allResources(machine), frequencyHz });
        for (const chunk of chunks) pipeline.run(chunk);
        errors.push((cycles[frame] + memoryS[frame] * frequencyHz) / pipeline.finishFrame().cycles - 1);
      }
    }
  }
  return errors;
}
