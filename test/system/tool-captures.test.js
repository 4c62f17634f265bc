/** Logs that the real tools write, here and now. */

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sum } from 'd3-array';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { logAt, optionsIn } from '../support/tool-logs.js';
import { scratchFolder } from '../support/workloads.js';

const folder = scratchFolder();
afterAll(folder.remove);
const at = (name) => join(folder.path, name);
const run = (line, env) => {
  const [program, ...args] = line.split(' ');
  return execFileSync(program, args, { cwd: folder.path, env: { ...process.env, ...env }, encoding: 'utf8' });
};
const FRAMES = 20;
const HELD_BACK = 2;

beforeAll(() => {
  const source = `-f lavfi -i testsrc2=s=320x180:r=25 -frames:v ${FRAMES}`;
  run(`ffmpeg -v error ${source} -c:v libx264 -x264-params b-adapt=0:bframes=3 clip.mp4`);
});

test("mpv's statistics give each draw, and the clip's period", () => {
  run('mpv --no-config --really-quiet --vo=null --framedrop=no --dump-stats=mpv.txt clip.mp4');
  const stamps = (verb) =>
    [...readFileSync(at('mpv.txt'), 'utf8').matchAll(new RegExp(`^(\\d+) ${verb} video-draw`, 'gm'))].map(
      ([, t]) => +t,
    );
  const log = logAt(at('mpv.txt'));
  expect(log.periodsMs).toEqual(new Array(FRAMES).fill(40));
  // The draws span the clip's 0.8 s, so the stamps' unit is the power of a thousand that comes nearest to that.
  const ticksAMs = 1e3 ** Math.round(Math.log((stamps('start').at(-1) - stamps('start')[0]) / 800) / Math.log(1e3));
  expect(sum(log.workMs)).toBeCloseTo((sum(stamps('end')) - sum(stamps('start'))) / ticksAMs, 4);
});

test("GStreamer's tracer gives each frame of a decoder that reorders, without the waits for the display", () => {
  const traced = (name, onward) => {
    const source = 'filesrc location=clip.mp4 ! qtdemux ! avdec_h264 max-threads=1';
    const env = { GST_TRACERS: 'latency(flags=element)', GST_DEBUG: 'GST_TRACER:7', GST_DEBUG_FILE: at(name) };
    run(`gst-launch-1.0 -q --no-fault ${source} ! ${onward}`, env);
    return logAt(at(name));
  };
  expect(traced('bare.log', 'fakesink').warned).toContain('identity before and after');
  // Each frame sleeps for 40 ms after the decoder.
  const log = traced('gst.log', 'identity sleep-time=40000 ! fakesink');
  expect(log.workMs).toHaveLength(FRAMES - HELD_BACK);
  expect(log.warned).not.toContain('identity');
  const recordedMs = [...readFileSync(at('gst.log'), 'utf8').matchAll(/avdec_h264-0.*time=\(guint64\)(\d+)/g)].map(
    ([, timeNs]) => timeNs / 1e6,
  );
  expect(recordedMs.filter((timeMs) => timeMs > 40).length).toBeGreaterThan(2);
  expect(log.workMs.filter((timeMs) => timeMs > 40).length).toBeLessThanOrEqual(2);
  expect(Math.min(...logAt(at('gst.log'), { where: ['element=identity0'] }).workMs)).toBeGreaterThanOrEqual(40);
});

test("Chromium's trace gives a frame for each turn of a page's two callbacks", async () => {
  const script = `let frames = 0;
    const draw = () => { document.body.textContent = ++frames; if (frames < ${FRAMES}) requestAnimationFrame(draw); };
    const think = () => { if (frames < ${FRAMES}) requestAnimationFrame(think); else done(); };
    let done;
    const play = () => new Promise((resolve) => { done = resolve; requestAnimationFrame(draw); requestAnimationFrame(think); });`;
  writeFileSync(at('page.html'), `<!doctype html><body><script>${script}</script>`);
  const browser = await chromium.launch({
    executablePath:
      process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim(),
    args: ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`),
  });
  try {
    const page = await browser.newPage({ offline: true });
    await page.goto(pathToFileURL(at('page.html')).href);
    await browser.startTracing(page, { path: at('trace.json'), categories: ['cc', 'toplevel', 'devtools.timeline'] });
    await page.evaluate('play().then(() => new Promise((resolve) => setTimeout(resolve)))');
    await browser.stopTracing();
  } finally {
    await browser.close();
  }
  const { traceEvents } = JSON.parse(readFileSync(at('trace.json'), 'utf8'));
  const callbacks = traceEvents.filter(({ name }) => name === 'FireAnimationFrame');
  const where = ['name=FireAnimationFrame'];
  const scripts = logAt(at('trace.json'), { where });
  expect([callbacks.length, scripts.workMs.length]).toEqual([2 * FRAMES, FRAMES]);
  expect(sum(scripts.workMs)).toBeCloseTo(sum(callbacks, ({ tdur, dur }) => tdur ?? dur) / 1e3, 3);

  const tasks = logAt(at('trace.json'), { ...optionsIn(scripts.warned)[0], where });
  expect(tasks.workMs.map((timeMs, frame) => timeMs > scripts.workMs[frame])).toEqual(new Array(FRAMES).fill(true));
  const whole = logAt(at('trace.json'));
  expect(whole.reading).toMatch(/ProxyMain::BeginMainFrame .*CrRendererMain/);
  expect(whole.workMs.length).toBeGreaterThanOrEqual(FRAMES);
  expect(sum(whole.workMs)).toBeGreaterThan(sum(scripts.workMs));
});
