import { basename, dirname } from 'node:path';
import type { Contents } from '../io/atomic-write.js';
import { requireOutputFolder, writeOutputs } from '../io/output-folder.js';
import { withoutFrames } from '../study/baseline.js';
import type { Results } from '../study/results.js';
import { type Shard, shardFileName } from '../study/shards.js';
import { outlineOf } from './content/outline.js';
import { framesCsv, runsCsv } from './csv.js';
import type { Document } from './document.js';
import { htmlOf } from './html.js';
import { resultsJson } from './json.js';
import { markdownOf } from './markdown.js';

export function renderHtml(results: Results): string {
  return htmlOf(outlineOf(results));
}

/** It refers to the files of `renderCharts`. */
export function renderMarkdown(results: Results): string {
  return markdownOf(outlineOf(results)).text;
}

/** The SVG charts of the Markdown report, by file name. */
export function renderCharts(results: Results): Readonly<Record<string, string>> {
  return markdownOf(outlineOf(results)).charts;
}

export function renderCsv(results: Results, rows: 'runs' | 'frames'): string {
  return rows === 'runs' ? runsCsv(results) : [...framesCsv(results)].join('');
}

export function documentFiles(name: string, document: Document): Record<string, Contents> {
  const { text, charts } = markdownOf(document);
  return { [`${name}.html`]: htmlOf(document), [`${name}.md`]: text, ...charts };
}

export function requireReportDirectory(directory: string): void {
  requireOutputFolder(directory, ['results.json', 'report.html', 'report.md', 'runs.csv', 'frames.csv']);
}

function reportFiles(results: Results): Record<string, Contents> {
  return {
    ...documentFiles('report', outlineOf(results)),
    'runs.csv': runsCsv(results),
    'frames.csv': framesCsv(results),
  };
}

/** Writes report.html, report.md with its charts, and the CSV files. Returns their paths. */
export function rebuildReports(results: Results, directory: string): string[] {
  return writeOutputs(directory, reportFiles(results));
}

/** Writes results.json and every report, and returns their paths. */
export function writeReports(results: Results, directory: string): string[] {
  // The results go first and alone, so that nothing that goes wrong in a report can lose a long run.
  return [...writeOutputs(directory, { 'results.json': resultsJson(results) }), ...rebuildReports(results, directory)];
}

/** Returns its path. The shards of a study can share a folder. */
export function writeShard(shard: Shard, directory: string): string {
  return writeOutputs(directory, { [shardFileName(shard.shard)]: resultsJson(shard) })[0];
}

/** Writes the results without their frames. */
export function writeBaseline(results: Results, path: string): void {
  writeOutputs(dirname(path), { [basename(path)]: resultsJson(withoutFrames(results)) });
}
