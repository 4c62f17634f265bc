// What the band plays: a pop song in a major key, in bars of eight steps with one chord each.

import { BASS, CYMBAL, HI_HAT, type Instrument, KEYS, KICK, LEAD, type Note, SNARE } from './instruments.js';
import type { Random, Range } from './random.js';

/** The notes that start together, and the time until the next ones. */
export interface Step {
  readonly notes: readonly Note[];
  readonly durationSeconds: number;
}

const STEP_SECONDS: Range = [0.21, 0.3];
const STEPS_PER_BAR: number = 8;
const TONIC_HZ: Range = [175, 260];
const LOUDNESS: Range = [0.7, 1];

const MAJOR_SCALE_RATIOS: readonly number[] = [1, 1.122462, 1.259921, 1.33484, 1.498307, 1.681793, 1.887749];
/** Pitches are counted in scale degrees from the tonic. */
const OCTAVE: number = MAJOR_SCALE_RATIOS.length;
const PROGRESSIONS: readonly (readonly number[])[] = [
  [0, 4, 5, 3],
  [0, 5, 3, 4],
  [5, 3, 0, 4],
  [1, 4, 0, 0],
];
/** The notes of a chord above its root, spread across the stage. */
const TRIAD: readonly { readonly degree: number; readonly pan: number }[] = [
  { degree: 0, pan: 0.1 },
  { degree: 2, pan: 0.85 },
  { degree: 4, pan: 0.3 },
];
const MELODY_DEGREES: readonly number[] = [0, 1, 2, 4, 5, 7];
const KICK_HZ: number = 55;
const SNARE_HZ: number = 190;
const UNPITCHED_HZ: number = 0;

// The probability that a part plays on each step of the bar.
const CHORD_RHYTHM: readonly number[] = [1, 0, 0, 0.5, 0, 0, 0.3, 0];
const MELODY_RHYTHM: readonly number[] = [0.8, 0.4, 0.7, 0.5, 0.8, 0.4, 0.7, 0.3];
const BASS_RHYTHM: readonly number[] = [1, 0, 0.3, 0.6, 1, 0, 0.5, 0.3];
const KICK_RHYTHM: readonly number[] = [1, 0, 0, 0.2, 1, 0.3, 0, 0];
const SNARE_RHYTHM: readonly number[] = [0, 0, 1, 0, 0, 0, 1, 0.2];
const HI_HAT_RHYTHM: readonly number[] = [0.5, 1, 0.5, 1, 0.5, 1, 0.5, 1];
const CYMBAL_RHYTHM: readonly number[] = [0.25, 0, 0, 0, 0, 0, 0, 0];

const CENTRE: number = 0.5;
const LEAD_PAN: number = 0.7;
const SNARE_PAN: number = 0.42;
const HI_HAT_PAN: number = 0.8;
const CYMBAL_PAN: number = 0.2;

export function* compose(random: Random): Generator<Step, never> {
  const durationSeconds = random.within(STEP_SECONDS);
  const tonicHz = random.within(TONIC_HZ);
  for (;;) {
    for (const root of random.pick(PROGRESSIONS)) {
      for (let step = 0; step < STEPS_PER_BAR; step++) {
        yield { notes: composeStep(step, tonicHz, root, random), durationSeconds };
      }
    }
  }
}

function composeStep(step: number, tonicHz: number, root: number, random: Random): Note[] {
  const notes: Note[] = [];
  const isDue = (rhythm: readonly number[]): boolean => random.chance(rhythm[step]);
  const aboveRootHz = (degree: number): number => tonicHz * pitchRatio(root + degree);
  const play = (instrument: Instrument, pitchHz: number, pan: number): void => {
    notes.push({ instrument, pitchHz, pan, loudness: random.within(LOUDNESS) });
  };

  if (isDue(CHORD_RHYTHM)) for (const { degree, pan } of TRIAD) play(KEYS, aboveRootHz(degree), pan);
  if (isDue(MELODY_RHYTHM)) play(LEAD, aboveRootHz(OCTAVE + random.pick(MELODY_DEGREES)), LEAD_PAN);
  if (isDue(BASS_RHYTHM)) play(BASS, aboveRootHz(0) / 4, CENTRE);
  if (isDue(KICK_RHYTHM)) play(KICK, KICK_HZ, CENTRE);
  if (isDue(SNARE_RHYTHM)) play(SNARE, SNARE_HZ, SNARE_PAN);
  if (isDue(HI_HAT_RHYTHM)) play(HI_HAT, UNPITCHED_HZ, HI_HAT_PAN);
  if (isDue(CYMBAL_RHYTHM)) play(CYMBAL, UNPITCHED_HZ, CYMBAL_PAN);
  return notes;
}

function pitchRatio(degree: number): number {
  return MAJOR_SCALE_RATIOS[degree % OCTAVE] * (1 << Math.floor(degree / OCTAVE));
}
