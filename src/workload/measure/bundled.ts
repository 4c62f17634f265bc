import { devNull } from 'node:os';
import { measuredCodecOf } from '../codec/codecs.js';
import type { CodecWorkload } from '../codec/schema.js';
import type { PreparedWorkload } from '../workload.js';
import { byFrame, CLOCK_SAMPLE_MS, type Stopwatch } from './stopwatch.js';

/** Times the WebAssembly that the simulator runs, without its probes. */
export function bundledStopwatch({ manifest, sourcePath, frames }: PreparedWorkload<CodecWorkload>): Stopwatch {
  const codec = measuredCodecOf(manifest);
  return {
    name: 'the bundled WebAssembly',
    isNative: false,
    hasJitter: false,
    resolutionS: 2e-7,
    async run(sampleClock) {
      const packetTimesS: number[] = [];
      let [openMs, sampledMs] = [0, Number.NEGATIVE_INFINITY];
      await codec.run(sourcePath, devNull, {
        watch(call) {
          const startMs = performance.now();
          const result = call();
          openMs += performance.now() - startMs;
          return result;
        },
        onPacket(): void {
          packetTimesS.push(openMs / 1000);
          openMs = 0;
          if (performance.now() - sampledMs < CLOCK_SAMPLE_MS) return;
          sampleClock(process.pid);
          sampledMs = performance.now();
        },
      });
      return byFrame(frames, packetTimesS);
    },
  };
}
