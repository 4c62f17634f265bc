/** What is known of frames before they run, under any policy. */
export interface FrameLabels {
  readonly types?: readonly string[];
  /** A size that is not known is NaN. */
  readonly bytes?: Float64Array;
}

/** What frames ask of a processor, column by column. At a frequency f, one takes `cycles / f + memoryS`. */
export interface Demands extends FrameLabels {
  readonly cycles: Float64Array;
  readonly memoryS?: Float64Array;
}

export function labelsAt({ types, bytes }: FrameLabels, index: number): { type: string; bytes?: number } {
  const size = bytes?.[index];
  return { type: types?.[index] ?? 'frame', bytes: Number.isNaN(size) ? undefined : size };
}

export function timeAt({ cycles, memoryS }: Demands, index: number, frequencyHz: number): number {
  return cycles[index] / frequencyHz + (memoryS === undefined ? 0 : memoryS[index]);
}
