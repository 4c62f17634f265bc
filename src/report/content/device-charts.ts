/** The charts that show a device under a run's frames. */

import { min } from 'd3-array';
import type { Device } from '../../machine/devices/schema.js';
import type { Series } from '../charts/chart.js';
import { type Figure, figure } from '../document.js';
import { FRAME_AXIS, type FrameBuckets, lowPlot } from './frame-buckets.js';

export function clusterFigure(buckets: FrameBuckets, { clusters }: Device): Figure {
  const labels = clusters.map(({ name }) => name);
  const series = labels.map((name, place): Series => {
    const x = buckets.startsWith(({ cluster }) => cluster === name);
    return { name, tone: place, mark: 'points', x, y: x.map(() => place) };
  });
  return figure(
    'frame-cluster',
    lowPlot('Cluster', FRAME_AXIS, { title: 'Ran on', labels }, series),
    'The cluster that did most of each frame.',
  );
}

export function sleepAndHeatFigures(buckets: FrameBuckets, { thermal }: Device): Figure[] {
  const sleep = buckets.steps(({ sleepS }) => sleepS);
  const heat = buckets.steps(({ temperatureC }) => temperatureC);
  const tripC = min(thermal?.trips ?? [], ({ temperatureC }) => temperatureC);
  const trips = (tripC === undefined ? [] : [tripC]).map(
    (y): Series => ({
      name: 'first trip point',
      tone: 5,
      mark: 'steps',
      isDashed: true,
      x: [0, heat.x.at(-1) ?? 1],
      y: [y],
    }),
  );
  const figures = [
    sleep.y.length > 0 &&
      figure(
        'frame-sleep',
        lowPlot('Sleep', FRAME_AXIS, { title: 'Asleep', unit: 's' }, [
          { name: 'asleep', tone: 2, mark: 'steps', ...sleep },
        ]),
        "How long the frame's core slept before the next. It stays awake for a gap shorter than an idle state's residency.",
      ),
    heat.y.length > 0 &&
      figure(
        'frame-temperature',
        lowPlot('Temperature', FRAME_AXIS, { title: '°C', floats: true }, [
          { name: 'device', tone: 0, mark: 'steps', ...heat },
          ...trips,
        ]),
        "At the end of each frame's period. Above a trip point the clocks are capped step by step.",
      ),
  ];
  return figures.filter((one) => one !== false);
}
