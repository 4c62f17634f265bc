import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { type Observer, withoutPackets } from '../codec/codec.js';
import { measuredCodecOf } from '../codec/codecs.js';
import { driveAv1 } from '../module/av1/driver.js';
import { copiesOf } from '../module/copies.js';
import { hiddenPacketsOf, type MeasuredWorkload, storedPacketsOf } from './measured.js';
import { byFrame, CLOCK_SAMPLE_MS, type Stopwatch } from './stopwatch.js';

/** Returns what runs the codec once over its input. */
function runnerOf(workload: MeasuredWorkload): (observer: Observer) => Promise<void> {
  const { manifest, sourcePath } = workload;
  if (manifest.kind === 'codec') return (observer) => measuredCodecOf(manifest).run(sourcePath, devNull, observer);
  // One module serves all passes, so that they run the code that the first has had optimised.
  const module = new WebAssembly.Module(readFileSync(copiesOf(manifest, sourcePath).module));
  const packets = storedPacketsOf(manifest, sourcePath);
  return async (observer) => {
    const decode = await driveAv1({ instantiate: (imports) => new WebAssembly.Instance(module, imports) });
    for (const [index, { data }] of packets.entries()) {
      observer.watch(() => decode(index, data));
      observer.onPacket();
    }
  };
}

/** Times the WebAssembly that the simulator runs, without its probes. */
export function bundledStopwatch(workload: MeasuredWorkload): Stopwatch {
  const [runCodec, hiddenPackets] = [runnerOf(workload), hiddenPacketsOf(workload)];
  return {
    name: 'the bundled WebAssembly',
    isNative: false,
    hasJitter: false,
    resolutionS: 2e-7,
    async run(sampleClock) {
      const packetTimesS: number[] = [];
      let [openMs, sampledMs] = [0, Number.NEGATIVE_INFINITY];
      const observer: Observer = {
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
      };
      await runCodec(withoutPackets(observer, hiddenPackets));
      return byFrame(workload.frames, packetTimesS);
    },
  };
}
