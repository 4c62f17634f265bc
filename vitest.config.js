import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const LONG_FILES = /system\/(install|real-media|guides|memory-mechanisms|queue|mishaps)\.test\.js$/;

/** A fresh clone has no timings, so vitest would start a small, long file last and leave one worker idle. */
class LongFilesFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(LONG_FILES.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isLong(b) - isLong(a));
  }
}

const shared = {
  // These only catch a hang, so they leave room for a slow or a busy host.
  testTimeout: 600_000,
  hookTimeout: 600_000,
  // Tests run the built package as Node loads it: the pool needs it, and transformed hot loops are much slower. The
  // reference model and what feeds it have hot loops too.
  server: { deps: { external: [/\/dist\//, /\/test\/(reference\/|support\/(core|ops|random-program)\.js)/] } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: LongFilesFirst },
    projects: [
      // Unit files share their processes, so the package and FFmpeg are loaded once in each.
      {
        test: {
          ...shared,
          isolate: false,
          setupFiles: ['test/support/fresh-file.js'],
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/system/**'],
        },
      },
      { test: { ...shared, name: 'system', include: ['test/system/**/*.test.js'] } },
    ],
  },
});
