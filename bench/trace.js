/** Time and peak memory of reading a Chrome trace of 500 MB, against one of a tenth of that. */

import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const READER = new URL('../dist/workload/logs/frame-log.js', import.meta.url).href;
const READ = `
  const { readFrameLog } = await import(${JSON.stringify(READER)});
  const before = process.cpuUsage();
  const { cycles } = readFrameLog(process.argv[1], { measuredAt: '2GHz' });
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify([cycles.length, (user + system) / 1e6, process.resourceUsage().maxRSS / 1024]));`;
const SLICES_A_FRAME = 50;
const folder = mkdtempSync(join(tmpdir(), 'framewatt-bench-'));

/** One frame's events: its own slice, and others on eight threads, of about the size that Chrome writes. */
function eventsOf(frame) {
  const args = { src_file: 'base/task/sequence_manager.cc', src_func: 'PostTask', src_line: 120 };
  const event = (_, at) => ({
    args,
    cat: 'toplevel',
    name: at === 0 ? 'ProxyMain::BeginMainFrame' : `Task${'ABCDEFGHIJ'[at % 10]}`,
    ph: 'X',
    pid: 7,
    tid: 7 + (at % 8),
    ts: 16_667 * frame + 300 * at,
    dur: at === 0 ? 6000 : 200,
    tdur: at === 0 ? 3000 + ((frame * 7919) % 2000) : 150,
  });
  return Array.from({ length: SLICES_A_FRAME }, (...own) => `${JSON.stringify(event(...own))},\n`).join('');
}

function measure(megabytes) {
  const path = join(folder, 'trace.json');
  writeFileSync(path, '{"traceEvents":[\n');
  for (let frame = 0; statSync(path).size < 1e6 * megabytes; frame += 100)
    appendFileSync(path, Array.from({ length: 100 }, (_, at) => eventsOf(frame + at)).join(''));
  appendFileSync(path, '{}]}');
  const [frames, seconds, peakMib] = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', READ, path]),
  );
  return { MB: megabytes, frames, 'processor s': Number(seconds.toFixed(1)), 'peak MiB': Math.round(peakMib) };
}

try {
  const [small, large] = [50, 500].map(measure);
  const ratio = Object.fromEntries(
    Object.keys(small).map((key) => [key, Number((large[key] / small[key]).toFixed(1))]),
  );
  console.table({ small, large, ratio });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
