/** A core's activity as a list of numbers, which can be added up and shared out. */

import type { Activity } from '../../core/activity.js';

const keysOf = (activity: Activity): Exclude<keyof Activity, 'powered'>[] =>
  Object.keys(activity).filter((key) => key !== 'powered') as Exclude<keyof Activity, 'powered'>[];

export function vectorOf(parts: readonly Activity[]): number[] {
  const vectors = parts.map((part) =>
    keysOf(part).flatMap((key) => {
      const value = part[key];
      return typeof value === 'number' ? value : Array.from(value);
    }),
  );
  return vectors[0].map((_, at) => vectors.reduce((total, vector) => total + vector[at], 0));
}

/** The reverse. `shape` is any activity of the same core. */
export function activityOf(vector: readonly number[], shape: Activity): Activity {
  let at = 0;
  const entries = keysOf(shape).map((key) => {
    const like = shape[key];
    return [key, typeof like === 'number' ? vector[at++] : Array.from(like, () => vector[at++])];
  });
  return { ...Object.fromEntries(entries), powered: shape.powered };
}
