import { profileDemands } from '../../dist/engine/device/demand-profile.js';
import { coreOf } from '../../dist/machine/devices/device.js';
import { rangesOf } from '../../dist/study/device/demand-store.js';
import { simulateRun } from '../../dist/study/jobs/simulate.js';
import { cacheDirectory } from './workloads.js';

const TIMING = { periodS: 1, deadlineS: 1, late: 'independent', bufferFrames: 0 };

/** The error of the demand model against `--machine` at a fixed clock, for each frame at each of a device's points. */
export async function demandErrors(workload, device, isWanted = () => true) {
  const demands = await profileDemands({ workload, cores: rangesOf(device), cacheDirectory }, () => {});
  const errors = [];
  for (const [index, cluster] of device.clusters.entries()) {
    const { cycles, memoryS } = demands[index];
    for (const { frequencyMhz } of cluster.points.filter(isWanted)) {
      const machine = { ...coreOf(cluster), clock: { scaling: 'discrete', points: [{ frequencyMhz, voltageV: 1 }] } };
      const { frames } = await simulateRun(
        { workload, machine, policy: 'base', timing: TIMING, cacheDirectory },
        () => {},
      );
      for (const [frame, { timeS }] of frames.entries()) {
        const at = frame + workload.warmupFrames;
        errors.push((cycles[at] / (1e6 * frequencyMhz) + memoryS[at]) / timeS - 1);
      }
    }
  }
  return errors;
}
