import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { compareResults, rebuildReports, renderComparison, resolveStudy, writeHistory } from '../../dist/index.js';
import { HOSTILE_NAME, longResults, resultsNamed } from '../support/results.js';
import { runStudy } from '../support/studies.js';
import { cacheDirectory, scratchFolder } from '../support/workloads.js';

vi.stubEnv('FRAMEWATT_CACHE_DIR', cacheDirectory);
const folder = scratchFolder();
const PHONE = { width: 375, height: 667 };
const LAPTOP = { width: 1280, height: 720 };
let browser;
let results;
let report;

beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({ executablePath });
  const sweeps = [{ name: 'Deadline', vary: ['deadline.factor'], values: [0.5, 2], policies: ['dvs'] }];
  const policies = ['base', 'dvs', 'inter+intra+dvs', 'oracle+dvs'];
  results = await runStudy(
    resolveStudy({
      workloads: ['gsm-dec', 'ldcelp-dec'],
      frames: 40,
      policies,
      set: [`sweeps=${JSON.stringify(sweeps)}`],
    }),
  );
  [report] = rebuildReports(results, join(folder.path, 'real'));
});

afterAll(async () => {
  await browser?.close();
  folder.remove();
});

/** Runs `check` on the page, which must then have logged no error and asked for no other file. */
async function withPage(path, options, check) {
  const page = await browser.newPage({ viewport: LAPTOP, offline: true, ...options });
  const { href } = pathToFileURL(path);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => faults.push(message.text()));
  page.on('request', (request) => request.url() !== href && faults.push(request.url()));
  await page.goto(href);
  if (options.javaScriptEnabled !== false)
    await page.waitForFunction(() =>
      [...document.querySelectorAll('.canvas svg')].every(
        (svg) => Math.abs(svg.viewBox.baseVal.width - svg.clientWidth) < 2,
      ),
    );
  await check(page);
  await page.close();
  expect(faults).toEqual([]);
}

const chartTitles = (page) =>
  page.locator('.canvas svg').evaluateAll((charts) => charts.map((chart) => chart.ariaLabel));

function luminance(colour) {
  const [red, green, blue] = colour.match(/\d+/g).map((byte) => (byte / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

test.each([
  ['light', LAPTOP],
  ['dark', PHONE],
])('in %s at %j the answer is on the first screen, and all text fits and stands out', (colorScheme, viewport) =>
  withPage(report, { colorScheme, viewport }, async (page) => {
    expect(await page.textContent('.answer h2')).toBe('Use inter+intra+dvs');
    const { y, height } = await page.locator('.answer').boundingBox();
    expect(y + height).toBeLessThan(viewport.height);
    const seen = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      paper: getComputedStyle(document.body).backgroundColor,
      inks: [...new Set([...document.querySelectorAll('svg text')].map((text) => getComputedStyle(text).fill))],
      clipped: [...document.querySelectorAll('svg text')].flatMap((text) => {
        const [inner, outer] = [text, text.ownerSVGElement].map((element) => element.getBoundingClientRect());
        return inner.left < outer.left - 1 || inner.right > outer.right + 1 ? text.textContent : [];
      }),
    }));
    expect([seen.width, seen.clipped, luminance(seen.paper) < 0.1]).toEqual([
      viewport.width,
      [],
      colorScheme === 'dark',
    ]);
    for (const ink of seen.inks) {
      const [darker, lighter] = [ink, seen.paper].map(luminance).sort((a, b) => a - b);
      expect((lighter + 0.05) / (darker + 0.05)).toBeGreaterThan(4.5);
    }
  }),
);

test('every chart is there without the script too', () =>
  withPage(report, { javaScriptEnabled: false }, async (page) => {
    const html = await page.content();
    for (const title of [
      'Energy by unit',
      'Energy against misses',
      'Gap to the oracle',
      'Time against the deadline',
      'Frequency',
      'Instruction window',
      'Slack',
      'Inside frame 20',
      'Deadline: energy',
      'Deadline: miss rate',
    ])
      expect(html).toContain(`role="img" aria-label="${title}`);
  }));

test('the menus choose a run, whose frame types differ in shape', () =>
  withPage(report, {}, async (page) => {
    const choice = page.locator('.choice').last();
    await choice.getByLabel('Workload', { exact: true }).selectOption('ldcelp-dec');
    await choice.getByLabel('Policy', { exact: true }).selectOption('dvs');
    expect(await choice.locator('h3').textContent()).toBe('ldcelp-dec under dvs');
    const outlines = (type) =>
      choice
        .locator('path', { hasText: `type ${type}` })
        .evaluateAll((paths) => paths.map((path) => path.getAttribute('d').replace(/[^a-z]/gi, '')));
    const [plain, adapt] = [await outlines('plain'), await outlines('adapt')];
    expect([plain.length, adapt.length]).toEqual([30, 10]);
    expect(plain[0]).not.toBe(adapt[0]);
    expect((await chartTitles(page)).join()).not.toContain('Inside frame');
  }));

test('tables sort by value, both ways, from the keyboard too', () =>
  withPage(report, {}, async (page) => {
    const table = page.getByRole('table', { name: 'gsm-dec' });
    const byEnergy = results.runs
      .slice(0, 4)
      .sort((a, b) => a.summary.energyJ - b.summary.energyJ)
      .map(({ policy }) => policy);
    // A policy's name is followed by its marks.
    const policies = async () => (await table.locator('tbody th').allTextContents()).map((text) => text.split(' ')[0]);
    await table.getByRole('button', { name: 'Policy' }).click();
    expect(await policies()).toEqual(byEnergy.toSorted());
    await table.getByRole('button', { name: 'Energy' }).click();
    expect(await policies()).toEqual(byEnergy);
    await page.keyboard.press('Enter');
    expect(await policies()).toEqual(byEnergy.toReversed());
  }));

test('100,000 frames make no more elements than a short run, and show their one miss', () =>
  withPage(rebuildReports(longResults(100_000), join(folder.path, 'long'))[0], {}, async (page) => {
    await page.getByLabel('Policy', { exact: true }).selectOption('oracle+dvs');
    expect(await page.locator('*').count()).toBeLessThan(2000);
    expect(await page.getByRole('img', { name: 'Time against the deadline' }).textContent()).toContain('missed');
  }));

test('hostile names stay text in the report, the history, their charts and JUnit', async () => {
  const hostile = resultsNamed(HOSTILE_NAME);
  const entries = [1, 2].map(() => ({ label: HOSTILE_NAME, results: hostile }));
  const paths = [
    ...rebuildReports(hostile, join(folder.path, 'hostile')),
    ...writeHistory(entries, join(folder.path, 'hostile')),
  ];
  const documents = [
    ...paths.filter((path) => path.endsWith('.svg')).map((path) => readFileSync(path, 'utf8')),
    renderComparison(compareResults(hostile, hostile), 'junit'),
  ];
  for (const path of paths.filter((one) => one.endsWith('.html'))) {
    // With the page's own guard off, so that escaping alone is tested.
    await withPage(path, { bypassCSP: true }, async (page) => {
      for (const menu of await page.locator('select').all()) await menu.selectOption({ index: 1 });
      expect(await page.locator('td, tbody th').allTextContents()).toContain(HOSTILE_NAME.replace('\u001b', ' '));
      const strays = (texts) =>
        texts.map(
          (text) => new DOMParser().parseFromString(text, 'text/xml').querySelectorAll('parsererror, script').length,
        );
      expect([await page.evaluate(() => window.hacked), new Set(await page.evaluate(strays, documents))]).toEqual([
        undefined,
        new Set([0]),
      ]);
    });
  }
});
