import { BandPass } from './band-pass.js';
import { type AudioFormat, checkFormat, recordFrames, type StereoSource } from './pcm.js';
import { type Phoneme, planPhonemes } from './phonemes.js';
import { Random } from './random.js';

const FORMANT_BANDWIDTHS_HZ: readonly number[] = [90, 110, 160, 220];
/** Parallel formants alternate in sign, or their skirts would cancel between the peaks. */
const FORMANT_GAINS: readonly number[] = [1, -0.9, 0.6, -0.4];
const HISS_BANDWIDTH_HZ: number = 2000;

const VOICING_GAIN: number = 0.8;
const HISS_GAIN: number = 0.14;
const BREATH_GAIN: number = 0.08;
const ROOM_NOISE_GAIN: number = 0.003;
const ROOM_NOISE_CENTRE_HZ: number = 300;
const ROOM_NOISE_BANDWIDTH_HZ: number = 1500;
/** The rate at which the noise gains hold; at others they are scaled to keep the power per hertz. */
const NOISE_REFERENCE_RATE_HZ: number = 8000;

const LEVEL_GLIDE_SECONDS: number = 0.008;
const FORMANT_GLIDE_SECONDS: number = 0.025;
const PITCH_GLIDE_SECONDS: number = 0.08;
const OPENING_PITCH_RATIO: number = 0.9;
// No two cycles of real vocal folds are alike, in length or in strength.
const JITTER: number = 0.02;
const SHIMMER: number = 0.15;

/**
 * Endless source-filter speech with voiced, unvoiced and silent stretches, starting on a vowel. All channels are alike.
 * A seed gives the same words at every sample rate, and the same samples for every frame size and on every engine.
 *
 * Every frame is the same buffer: copy a frame to keep it past the next.
 */
export function* generateSpeech(format: AudioFormat, seed: number): Generator<Int16Array, never> {
  checkFormat(format);
  return yield* recordFrames(new Speaker(format.sampleRateHz, new Random(seed)), format);
}

/** A sawtooth, whose spectrum falls as that of the glottal flow does once the lips have radiated it. */
class Glottis {
  private phase: number = 0;
  private stretch: number = 1;
  private strength: number = 1;

  constructor(private readonly random: Random) {}

  next(cyclesPerSample: number): number {
    const step = cyclesPerSample * this.stretch;
    this.phase += step;
    if (this.phase >= 1) {
      this.phase -= 1;
      this.stretch = 1 + JITTER * this.random.noise();
      this.strength = 1 + SHIMMER * this.random.noise();
    }
    // Rounding off the jump over a sample either side keeps it from aliasing.
    const justAfter = Math.max(0, 1 - this.phase / step);
    const justBefore = Math.max(0, 1 - (1 - this.phase) / step);
    return this.strength * (2 * this.phase - 1 + justAfter * justAfter - justBefore * justBefore);
  }
}

class Speaker implements StereoSource {
  left: number = 0;
  right: number = 0;

  private readonly phonemes: Generator<Phoneme, never>;
  private readonly glottis: Glottis;
  private readonly formants: BandPass[];
  private readonly constriction: BandPass;
  private readonly room: BandPass;
  private readonly noiseScale: number;

  private phoneme: Phoneme;
  private remainingSeconds: number;
  private readonly formantsHz: number[];
  private pitchHz: number;
  private voicingLevel: number = 0;
  private hissLevel: number = 0;

  constructor(
    private readonly sampleRateHz: number,
    private readonly random: Random,
  ) {
    this.phonemes = planPhonemes(random.fork());
    this.glottis = new Glottis(random.fork());
    this.formants = FORMANT_GAINS.map((): BandPass => new BandPass(sampleRateHz));
    this.constriction = new BandPass(sampleRateHz);
    this.room = new BandPass(sampleRateHz).tune(ROOM_NOISE_CENTRE_HZ, ROOM_NOISE_BANDWIDTH_HZ);
    this.noiseScale = Math.sqrt(sampleRateHz / NOISE_REFERENCE_RATE_HZ);
    this.phoneme = this.phonemes.next().value;
    this.remainingSeconds = this.phoneme.durationSeconds;
    this.formantsHz = [...this.phoneme.formantsHz];
    this.pitchHz = OPENING_PITCH_RATIO * this.phoneme.pitchHz;
  }

  advance(): void {
    this.articulate();
    const buzz = this.glottis.next(this.pitchHz / this.sampleRateHz) + BREATH_GAIN * this.noise();
    const source = VOICING_GAIN * this.voicingLevel * buzz;
    let level = this.constriction.filter(HISS_GAIN * this.hissLevel * this.noise());
    for (let i = 0; i < this.formants.length; i++) level += FORMANT_GAINS[i] * this.formants[i].filter(source);
    level += this.room.filter(ROOM_NOISE_GAIN * this.noise());
    this.left = level;
    this.right = level;
  }

  private articulate(): void {
    this.remainingSeconds -= 1 / this.sampleRateHz;
    if (this.remainingSeconds <= 0) {
      this.phoneme = this.phonemes.next().value;
      this.remainingSeconds += this.phoneme.durationSeconds;
      if (this.phoneme.hissLevel > 0) this.constriction.tune(this.phoneme.hissCentreHz, HISS_BANDWIDTH_HZ);
    }
    const { phoneme, formantsHz } = this;
    this.pitchHz = this.glide(this.pitchHz, phoneme.pitchHz, PITCH_GLIDE_SECONDS);
    this.voicingLevel = this.glide(this.voicingLevel, phoneme.voicingLevel, LEVEL_GLIDE_SECONDS);
    this.hissLevel = this.glide(this.hissLevel, phoneme.hissLevel, LEVEL_GLIDE_SECONDS);
    for (let i = 0; i < formantsHz.length; i++) {
      formantsHz[i] = this.glide(formantsHz[i], phoneme.formantsHz[i], FORMANT_GLIDE_SECONDS);
      this.formants[i].tune(formantsHz[i], FORMANT_BANDWIDTHS_HZ[i]);
    }
  }

  private glide(value: number, target: number, timeConstantSeconds: number): number {
    return value + (target - value) / (timeConstantSeconds * this.sampleRateHz);
  }

  private noise(): number {
    return this.noiseScale * this.random.noise();
  }
}
