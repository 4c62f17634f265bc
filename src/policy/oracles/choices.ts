/** The choices that the search over strategies varies, one at a time. */

import type { System } from '../device/system.js';
import { namedClustersOf } from './placement-costs.js';
import type { Means, Strategy } from './strategy.js';

/** The changes to try in one choice. Some can only help a strategy that misses frames. */
export type Choice = (strategy: Strategy, misses: boolean) => Partial<Strategy>[];

const STRETCHES = [1, 1.05, 1.2, 1.5, 2];
const CONTENTIONS = [1, 0.5, 0];
/** What a miss may be worth, in frames of mean energy. */
const MISS_PRICES = [4, 2, 1];

function withValue<Value>(values: readonly Value[] | undefined, at: number, value: Value): Value[] {
  return Object.assign([...(values ?? [])], { [at]: value });
}

const flipped =
  (key: 'isEarliestFirst' | 'holdsClock'): Choice =>
  (strategy) => [{ [key]: strategy[key] ? undefined : true }];

const mixing: Choice = ({ mixes, isScheduled }) => (isScheduled ? [] : [{ mixes: !mixes }]);
const givingUp: Choice = ({ givesUp }, misses) => (misses ? [{ givesUp: !givesUp }] : []);
const stretching: Choice = ({ stretch = 1 }, misses) =>
  STRETCHES.filter((value) => (misses ? value !== stretch : value < stretch)).map((value) => ({
    stretch: value === 1 ? undefined : value,
  }));

function placements(system: System): Choice[] {
  return system.tasks.map((task, stream) => ({ clusters, isScheduled }) => {
    const allowed = namedClustersOf(system, task).map(({ index }) => index);
    return (allowed.length > 1 && !isScheduled ? [...allowed, undefined] : [])
      .filter((cluster) => cluster !== clusters?.[stream])
      .map((cluster) => ({ clusters: withValue(clusters, stream, cluster) }));
  });
}

/** For all streams at once, and then for each: one may run fast so that another can run slowly after it. */
function contentions({ tasks, namedClusters }: System): Choice[] {
  if (namedClusters.every(({ namedCpus }) => namedCpus.length >= tasks.length)) return [];
  const forAll: Choice = () => CONTENTIONS.slice(1).map((share) => ({ contention: tasks.map(() => share) }));
  const forOne =
    (stream: number): Choice =>
    ({ contention }) =>
      CONTENTIONS.filter((share) => share !== (contention?.[stream] ?? 1)).map((share) => ({
        contention: withValue(contention, stream, share),
      }));
  return [forAll, ...tasks.map((_, stream) => forOne(stream))];
}

/** A limit is tried at no limit, half way to each end, and one point to either side. */
function limits(system: System, key: 'floors' | 'caps'): Choice[] {
  return system.namedClusters.toReversed().map(({ index, points }) => (strategy) => {
    if (!system.tasks.some((_, stream) => (strategy.clusters?.[stream] ?? index) === index)) return [];
    const top = points.length - 1;
    const none = key === 'caps' ? top : 0;
    const now = strategy[key]?.[index] ?? none;
    return [...new Set([none, Math.floor(now / 2), Math.ceil((now + top) / 2), now - 1, now + 1])]
      .filter((point) => point >= 0 && point <= top && point !== now)
      .map((point) => ({ [key]: withValue(strategy[key], index, point) }));
  });
}

/**
 * Those that usually matter most come first. `hotFrameJ` is a frame's mean energy on a device that throttles, where
 * giving up the costliest frames can keep it cool enough to make more of the others.
 */
export function choicesFor(system: System, { mixes, scalesFrequency }: Means, hotFrameJ: number | undefined): Choice[] {
  const isShared = system.tasks.length > 1;
  const missPrices: Choice = (_, misses) =>
    misses && hotFrameJ ? MISS_PRICES.map((times) => ({ givesUp: true, missJ: times * hotFrameJ })) : [];
  return [
    ...(mixes ? [mixing] : []),
    ...(isShared ? placements(system) : []),
    missPrices,
    stretching,
    ...(scalesFrequency ? limits(system, 'floors') : []),
    ...(isShared ? [flipped('isEarliestFirst'), ...contentions(system)] : placements(system)),
    givingUp,
    ...(scalesFrequency ? [flipped('holdsClock'), ...limits(system, 'caps')] : []),
  ];
}
