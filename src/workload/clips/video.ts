import { Painter } from './painter.js';
import { Random } from './random.js';
import { planScenes } from './scene.js';
import { Sensor } from './sensor.js';

/**
 * Endless yuv420p footage: textured objects pass one another before a panning camera, in scenes of 15 to 45 frames.
 * A seed gives the same scenes at every resolution, and the same bytes on every engine.
 *
 * Every frame is the same buffer: copy a frame to keep it past the next.
 */
export function* generateVideo(format: { width: number; height: number }, seed: number): Generator<Uint8Array, never> {
  const { width, height } = format;
  if (!(width > 0 && height > 0 && width % 2 === 0 && height % 2 === 0)) {
    throw new RangeError(`A yuv420p picture needs a positive, even width and height, not ${width}x${height}`);
  }
  const random = new Random(seed);
  const sensor = new Sensor(width, height, random.fork());
  const painter = new Painter(sensor, random.fork());
  const scenes = planScenes(random.fork());
  for (;;) {
    const scene = scenes.next().value;
    for (let frameIndex = 0; frameIndex < scene.frameCount; frameIndex++) {
      painter.paint(scene, frameIndex);
      yield sensor.readOut(scene.sensorNoiseLevels);
    }
  }
}
