// What the speaker says: phrases of nonsense syllables, with pauses between them.

import type { Random, Range } from './random.js';

/** A position that the voice glides towards and holds. Levels are relative to a stressed vowel. */
export interface Phoneme {
  readonly durationSeconds: number;
  readonly pitchHz: number;
  readonly formantsHz: readonly number[];
  readonly voicingLevel: number;
  readonly hissLevel: number;
  readonly hissCentreHz: number;
}

/** The first four formants of "heed", "hid", "head", "had", "hod", "hawed", "who'd" and "heard". */
const VOWEL_FORMANTS_HZ: readonly (readonly number[])[] = [
  [270, 2290, 3010, 3500],
  [390, 1990, 2550, 3500],
  [530, 1840, 2480, 3450],
  [660, 1720, 2410, 3400],
  [730, 1090, 2440, 3400],
  [570, 840, 2410, 3300],
  [300, 870, 2240, 3300],
  [490, 1350, 1690, 3300],
];
const NASAL_FORMANTS_HZ: readonly number[] = [250, 1100, 2200, 3300];
const NASAL_LEVEL: number = 0.3;
const HISS_CENTRES_HZ: readonly number[] = [1800, 2700, 3600, 5500];
const HISS_LEVEL: Range = [0.4, 1];
const VOWEL_LEVEL: Range = [0.5, 1];
const DIPHTHONG_PROBABILITY: number = 0.3;

const SPEAKER_PITCH_HZ: Range = [100, 200];
const ACCENT_PITCH_RATIO: Range = [0.88, 1.22];
/** Pitch sinks by this fraction over a phrase. */
const DECLINATION: number = 0.2;
const SYLLABLES_PER_PHRASE: Range = [4, 8];

const VOWEL_SECONDS: Range = [0.08, 0.19];
const NASAL_SECONDS: Range = [0.05, 0.09];
const FRICATIVE_SECONDS: Range = [0.08, 0.14];
const CLOSURE_SECONDS: Range = [0.04, 0.07];
const BURST_SECONDS: Range = [0.015, 0.04];
const PAUSE_SECONDS: Range = [0.2, 0.5];

type Consonant = (vowel: Phoneme, random: Random) => Phoneme[];
const CONSONANTS: readonly Consonant[] = [fricative, plosive, nasal];

export function* planPhonemes(random: Random): Generator<Phoneme, never> {
  const speakerPitchHz = random.within(SPEAKER_PITCH_HZ);
  for (;;) yield* planPhrase(speakerPitchHz, random);
}

function* planPhrase(speakerPitchHz: number, random: Random): Generator<Phoneme, void> {
  const syllableCount = random.integerWithin(SYLLABLES_PER_PHRASE);
  for (let syllable = 1; syllable <= syllableCount; syllable++) {
    const pitchHz = speakerPitchHz * (1 - (DECLINATION * syllable) / syllableCount);
    const nucleus = vowel(pitchHz, random);
    yield nucleus;
    if (random.chance(DIPHTHONG_PROBABILITY)) yield vowel(pitchHz, random);
    // Every phrase has an unvoiced stretch, and has it early.
    yield* (syllable === 1 ? fricative : random.pick(CONSONANTS))(nucleus, random);
    if (syllable === syllableCount) yield silence(nucleus, random.within(PAUSE_SECONDS));
  }
}

function vowel(pitchHz: number, random: Random): Phoneme {
  return {
    durationSeconds: random.within(VOWEL_SECONDS),
    pitchHz: pitchHz * random.within(ACCENT_PITCH_RATIO),
    formantsHz: random.pick(VOWEL_FORMANTS_HZ),
    voicingLevel: random.within(VOWEL_LEVEL),
    hissLevel: 0,
    hissCentreHz: random.pick(HISS_CENTRES_HZ),
  };
}

function nasal(after: Phoneme, random: Random): Phoneme[] {
  const durationSeconds = random.within(NASAL_SECONDS);
  return [{ ...after, durationSeconds, formantsHz: NASAL_FORMANTS_HZ, voicingLevel: NASAL_LEVEL }];
}

function fricative(after: Phoneme, random: Random): Phoneme[] {
  return [hiss(after, random.within(FRICATIVE_SECONDS), random)];
}

function plosive(after: Phoneme, random: Random): Phoneme[] {
  return [silence(after, random.within(CLOSURE_SECONDS)), hiss(after, random.within(BURST_SECONDS), random)];
}

function hiss(after: Phoneme, durationSeconds: number, random: Random): Phoneme {
  return { ...silence(after, durationSeconds), hissLevel: random.within(HISS_LEVEL) };
}

function silence(after: Phoneme, durationSeconds: number): Phoneme {
  return { ...after, durationSeconds, voicingLevel: 0 };
}
