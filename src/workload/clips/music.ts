import { strike, type Vibration } from './instruments.js';
import { type AudioFormat, checkFormat, recordFrames, type StereoSource } from './pcm.js';
import { Random } from './random.js';
import { Reverb } from './reverb.js';
import { compose, type Step } from './score.js';

// Each ear hears different echoes, so the channels differ in more than level.
const LEFT_ECHOES_SECONDS: readonly number[] = [0.0293, 0.0379, 0.0431, 0.0571];
const RIGHT_ECHOES_SECONDS: readonly number[] = [0.0317, 0.0353, 0.0467, 0.0613];
const REVERB_GAIN: number = 0.25;

/**
 * Endless music with chords, melody, bass and drums in a stereo room, starting on a downbeat and never clipping.
 * A seed gives the same song at every sample rate, and the same samples for every frame size and on every engine.
 *
 * Every frame is the same buffer: copy a frame to keep it past the next.
 */
export function* generateMusic(format: AudioFormat, seed: number): Generator<Int16Array, never> {
  checkFormat(format);
  return yield* recordFrames(new Band(format.sampleRateHz, new Random(seed)), format);
}

interface PlacedVibration {
  readonly vibration: Vibration;
  readonly leftGain: number;
  readonly rightGain: number;
}

class Band implements StereoSource {
  left: number = 0;
  right: number = 0;

  private readonly score: Generator<Step, never>;
  private readonly leftReverb: Reverb;
  private readonly rightReverb: Reverb;
  private sounding: PlacedVibration[] = [];
  private secondsToNextStep: number = 0;

  constructor(
    private readonly sampleRateHz: number,
    private readonly random: Random,
  ) {
    this.score = compose(random.fork());
    this.leftReverb = new Reverb(LEFT_ECHOES_SECONDS, sampleRateHz);
    this.rightReverb = new Reverb(RIGHT_ECHOES_SECONDS, sampleRateHz);
  }

  advance(): void {
    if (this.secondsToNextStep <= 0) this.play(this.score.next().value);
    this.secondsToNextStep -= 1 / this.sampleRateHz;

    let left = 0;
    let right = 0;
    for (const { vibration, leftGain, rightGain } of this.sounding) {
      const level = vibration.next();
      left += leftGain * level;
      right += rightGain * level;
    }
    const intoRoom = (REVERB_GAIN * (left + right)) / 2;
    this.left = left + this.leftReverb.next(intoRoom);
    this.right = right + this.rightReverb.next(intoRoom);
  }

  private play({ notes, durationSeconds }: Step): void {
    this.secondsToNextStep += durationSeconds;
    this.sounding = this.sounding.filter(({ vibration }: PlacedVibration): boolean => vibration.isAudible);
    for (const note of notes) {
      for (const vibration of strike(note, this.sampleRateHz, this.random)) {
        this.sounding.push({ vibration, leftGain: Math.sqrt(1 - note.pan), rightGain: Math.sqrt(note.pan) });
      }
    }
  }
}
