import type { AnnotatedFrame } from '../../core/annotation.js';
import type { FrameTiming } from '../../core/frame.js';
import { offChipCycles } from '../../machine/latency.js';
import type { SegmentSetup } from './execution.js';
import type { Processor } from './processor.js';

function withFpus(timing: FrameTiming, fpus: number): FrameTiming {
  return {
    ...timing,
    activity: timing.activity.map((part) => ({ ...part, powered: { ...part.powered, fpus } })),
    changes: timing.changes?.map((change) => ({ ...change, powered: { ...change.powered, fpus } })),
    leftOn: { ...timing.leftOn, fpus },
  };
}

/** The timings of one frame under many setups. Setups that the core cannot tell apart are simulated once. */
export class TimingMemo {
  /** The timings so far, keyed by all that matters in a setup but its number of FPUs. */
  private readonly known = new Map<string, { fpus: number; timing: FrameTiming }[]>();

  constructor(
    private readonly processor: Processor,
    private readonly recording: AnnotatedFrame,
  ) {}

  timingOf(setup: SegmentSetup): FrameTiming {
    const { configuration, controllers, frequencyHz, levels, runsAhead } = setup;
    const { windowEntries, alus, fpus } = configuration;
    const latencies = offChipCycles(this.processor.machine, frequencyHz);
    const key = JSON.stringify([windowEntries, alus, controllers?.length, latencies, levels, runsAhead]);
    const trials = this.known.get(key) ?? [];
    this.known.set(key, trials);
    const same = trials.find((trial) => trial.fpus === fpus);
    if (same) return same.timing;
    // Taking away FPUs that were never in use changes no cycle.
    const larger = trials.find((trial) => trial.fpus > fpus && (trial.timing.peakFpus ?? trial.fpus) <= fpus);
    // Controllers had them powered down, so under those the activity is the same too.
    const reused = larger && (controllers?.length ? larger.timing : withFpus(larger.timing, fpus));
    const timing = reused ?? this.simulate(setup);
    trials.push({ fpus, timing });
    return timing;
  }

  private simulate(setup: SegmentSetup): FrameTiming {
    const { pipeline } = this.processor;
    pipeline.startFrame({ ...setup, findsPeakFpus: true });
    for (const words of this.recording) pipeline.run(words);
    return pipeline.finishFrame();
  }
}
