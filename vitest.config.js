import { defineConfig } from 'vitest/config';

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
