/** One policy on a device, with all the streams that share it. */

import { sum } from 'd3-array';
import { DeviceLoop } from '../../engine/device/device-loop.js';
import type { FrameAccount } from '../../engine/device/stream-run.js';
import { clockDomainsOf, isOwnEnergyModel, withTable } from '../../machine/devices/device.js';
import type { Device } from '../../machine/devices/schema.js';
import { isDefaultPolicy } from '../../policy/apply/deployment.js';
import { DevicePolicy } from '../../policy/device/device-policy.js';
import { isBetterRun, type Retrial, type RunScore } from '../../policy/device/hooks.js';
import { type DeviceStream, System } from '../../policy/device/system.js';
import { loadUserParts } from '../../policy/user/load.js';
import type { PartSources } from '../../policy/user/source.js';
import { unfinishedRatioOf } from '../../results/dropped-work.js';
import type { DeviceSummary, Variant } from '../../results/format.js';
import { emptyColumns, type FrameColumns, storeFrame } from '../../results/frame-table.js';
import { deviceSummaryOf } from '../../results/tallies/device-tally.js';
import type { ReplayHooks } from '../jobs/replay-policy.js';
import { countedFramesOf, scaledDemands, withCapacities } from './streams.js';

const STEPS_BETWEEN_PAUSES = 100_000;
/** The program alone moves a core's power by about this share, and our cycles are about as far from a real core's. */
const WORK_DOUBT = 0.25;

export interface PlayRequest {
  readonly device: Device;
  readonly streams: readonly DeviceStream[];
  readonly policy: string;
  readonly partSources: PartSources;
  /** Whether to run again under the device's other tables of power, with more and less work, and from other starts. */
  readonly hasVariants: boolean;
}

/** What one stream came to. It is plain data, so that it can leave a thread. */
export interface PlayedStream {
  readonly columns: FrameColumns;
  readonly energyByUnitJ: Readonly<Record<string, number>>;
  readonly device: DeviceSummary;
  readonly variants?: Variant[];
  readonly warnings?: string[];
}

interface RecordedRun {
  readonly played: PlayedStream[];
  readonly score: RunScore;
  readonly loop: DeviceLoop;
}

type Setup = Pick<PlayRequest, 'device' | 'streams'> & { readonly retrial?: Retrial };
type FrameVisitor = (
  stream: number,
  index: number,
  frame: FrameAccount,
  frequencyHz: number,
  temperatureC?: number,
) => void;

type Totals = Omit<Variant, 'name'>;

/** Every policy gets the same names. A variant that cannot touch the policy has no setup. */
function variantsOf({ device, streams }: Setup, { system, policy }: DeviceLoop): [name: string, setup?: Setup][] {
  const otherStarts = device.clusters.map(({ name }) => name).filter((name) => name !== system.startCluster.name);
  const withWork = (scale: number): Setup => ({
    device,
    streams: streams.map((stream) => ({
      ...stream,
      demands: stream.demands.map((own) => scaledDemands(own, scale, scale)),
    })),
  });
  return [
    ...(device.otherTables ?? []).map((table): [string, Setup] => [
      table.name,
      { device: withTable(device, table), streams },
    ]),
    [`${100 * WORK_DOUBT}% more work`, withWork(1 + WORK_DOUBT)],
    [`${100 * WORK_DOUBT}% less work`, withWork(1 - WORK_DOUBT)],
    ...otherStarts.map((startCluster): [string, Setup?] => [
      `a start on ${startCluster}`,
      policy.placement && { device: { ...device, startCluster }, streams },
    ]),
  ];
}

/** Where the default policy went by an energy model of the kernel's own: the device whose kernel knows the true costs. */
function informedDevice({ device, policy }: PlayRequest, loop: DeviceLoop): Device | undefined {
  const isMisled = loop.policy.placement === 'energy-model' && !device.clusters.every(isOwnEnergyModel);
  if (!isMisled || !isDefaultPolicy(policy, device)) return undefined;
  return { ...device, clusters: device.clusters.map((cluster) => ({ ...cluster, energyModel: undefined })) };
}

function addFrame(totals: Totals, { activeJ, idleJ, isMissed, isDropped, doneShare }: FrameAccount): void {
  totals.energyJ += activeJ + idleJ;
  totals.misses += Number(isMissed);
  if (isDropped)
    totals.unfinishedJ =
      (totals.unfinishedJ ?? 0) + (activeJ + idleJ) * unfinishedRatioOf({ dropped: true, doneShare });
}

/** Shows the visitor each counted frame. A user's part is loaded afresh, so that no state passes between runs. */
async function playOnce(
  request: PlayRequest,
  { device, streams, retrial }: Setup,
  visit: FrameVisitor,
  hooks: ReplayHooks,
): Promise<{ loop: DeviceLoop; warnings?: string[] }> {
  const { parts, warnings } = await loadUserParts(request.policy, request.partSources, hooks.callWords);
  const system = new System(withCapacities(device, streams), streams);
  const loop = new DeviceLoop(
    system,
    new DevicePolicy(request.policy, system, parts, retrial),
    (stream, frame, frequencyHz, temperatureC) => {
      const index = frame.index - streams[stream].warmupFrames;
      if (index >= 0) visit(stream, index, frame, frequencyHz, temperatureC);
      hooks.onFrameDone?.(loop.framesDone);
    },
  );
  do await hooks.pause?.(loop.framesDone);
  while (!loop.advance(STEPS_BETWEEN_PAUSES));
  return { loop, warnings: warnings() };
}

async function playRecorded(request: PlayRequest, hooks: ReplayHooks, retrial?: Retrial): Promise<RecordedRun> {
  const { device, streams, hasVariants } = request;
  const names = clockDomainsOf(device).map(({ cluster }) => cluster.name);
  const canSleep = device.clusters.some(({ idleStates = [] }) => idleStates.length > 0);
  const tallies = streams.map((stream) => ({
    columns: emptyColumns(countedFramesOf(stream), names),
    active: 0,
    idle: 0,
    migrations: 0,
    wakeUps: 0,
  }));
  const noTotals = (): Totals[] => streams.map(() => ({ energyJ: 0, misses: 0 }));
  const ownTotals = noTotals();
  const record: FrameVisitor = (stream, index, frame, frequencyHz, temperatureC) => {
    addFrame(ownTotals[stream], frame);
    const tally = tallies[stream];
    const { cycles, elapsedS, activeJ, idleJ } = frame;
    tally.active += activeJ;
    tally.idle += idleJ;
    tally.migrations += frame.migrations;
    tally.wakeUps += frame.wakeUps;
    storeFrame(tally.columns, index, {
      cycles,
      timeS: elapsedS,
      stallS: frame.stallS,
      energyJ: activeJ + idleJ,
      frequencyHz,
      deadlineS: frame.availableS,
      clusterIndex: frame.clusterIndex,
      sleepS: canSleep ? frame.sleepS : undefined,
      temperatureC,
      missed: frame.isMissed,
      dropped: frame.isDropped,
      doneShare: frame.doneShare,
    });
  };
  const { loop, warnings } = await playOnce(request, { device, streams, retrial }, record, hooks);

  const playAgain = async (setup: Setup): Promise<[Totals[], DeviceLoop]> => {
    const totals = noTotals();
    const add: FrameVisitor = (stream, _, frame) => addFrame(totals[stream], frame);
    // Progress stands at the end of the main run meanwhile.
    const again = await playOnce(request, setup, add, { ...hooks, pause: async () => hooks.pause?.(loop.framesDone) });
    return [totals, again.loop];
  };
  const variants: Variant[][] = streams.map(() => []);
  for (const [name, setup] of hasVariants ? variantsOf(request, loop) : []) {
    const [totals] = setup ? await playAgain(setup) : [ownTotals];
    for (const [stream, own] of totals.entries()) variants[stream].push({ name, ...own });
  }
  const informed = informedDevice(request, loop);
  const [informedTotals, informedLoop] = informed ? await playAgain({ device: informed, streams }) : [[]];
  const played = tallies.map(({ columns, active, idle, ...counts }, stream) => ({
    columns,
    energyByUnitJ: { active, idle },
    device: {
      ...deviceSummaryOf(loop, stream, counts),
      informed: informedLoop && {
        energyJ: informedTotals[stream].energyJ,
        misses: informedTotals[stream].misses,
        timeOnClusterS: deviceSummaryOf(informedLoop, stream, counts).timeOnClusterS,
      },
    },
    variants: hasVariants ? variants[stream] : undefined,
    warnings,
  }));
  const energyJ = sum(tallies, ({ active, idle }) => active + idle);
  const misses = sum(ownTotals, (totals) => totals.misses);
  return { played, score: { misses, energyJ, isThrottled: loop.totals.throttledS > 0 }, loop };
}

/** An oracle may ask for further runs, and progress stands at the end of the first meanwhile. */
export async function playPolicy(request: PlayRequest, hooks: ReplayHooks): Promise<PlayedStream[]> {
  let best = await playRecorded(request, hooks);
  const { policy, framesDone } = best.loop;
  const retrials = policy.improve?.(best.score);
  const waiting = { callWords: hooks.callWords, pause: async () => hooks.pause?.(framesDone) };
  for (let next = retrials?.next(); retrials && next && !next.done; ) {
    const run = await playRecorded(request, waiting, next.value);
    if (isBetterRun(run.score, best.score)) best = run;
    next = retrials.next(run.score);
  }
  return best.played;
}
