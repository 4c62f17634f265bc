import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from './wasm.js';

/** A function that counts down from its argument, so that a frame's work is in proportion to it. */
export const COUNTDOWN = `(func (export "work") (param i32)
  (loop (br_if 0 (local.tee 0 (i32.sub (local.get 0) (i32.const 1))))))`;

/**
 * Saves a workload whose driver counts down from the number in the file steps.txt beside it, which it streams, plus
 * that in the variable MORE_STEPS. Returns the manifest's path, and what saves another number.
 */
export function streamingWorkload(folder) {
  mkdirSync(folder, { recursive: true });
  copyFileSync(assemble(COUNTDOWN), join(folder, 'codec.wasm'));
  const driver = `import { createReadStream } from 'node:fs';
    export default async ({ instantiate }) => {
      const { work } = instantiate().exports;
      let text = '';
      for await (const piece of createReadStream(new URL('steps.txt', import.meta.url))) text += piece;
      return (index) => { work(Number(text) + Number(process.env.MORE_STEPS ?? 0) + index); };
    };`;
  writeFileSync(join(folder, 'driver.mjs'), driver);
  const manifest = {
    name: 'mine',
    kind: 'wasm',
    module: 'codec.wasm',
    driver: 'driver.mjs',
    frames: 6,
    period: '20ms',
  };
  writeFileSync(join(folder, 'mine.json'), JSON.stringify(manifest));
  const saveSteps = (steps) => writeFileSync(join(folder, 'steps.txt'), `${steps}`);
  saveSteps(10_000);
  return { manifest: join(folder, 'mine.json'), saveSteps };
}
