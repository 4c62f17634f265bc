import type { LogFormat } from '../log-format.js';
import { capFrameX } from './capframex.js';
import { dav1d } from './dav1d.js';
import { ffmpeg } from './ffmpeg.js';
import { gfxinfo } from './gfxinfo.js';
import { mangoHud } from './mangohud.js';
import { perfStat } from './perf-stat.js';
import { perfetto } from './perfetto.js';
import { presentMon } from './presentmon.js';
import { rtApp } from './rt-app.js';
import { x264 } from './x264.js';
import { x265 } from './x265.js';

/** They are asked in this order. Those that are no tables come first, since they may hold text that reads like one. */
export const FORMATS: readonly LogFormat[] = [
  capFrameX,
  ffmpeg,
  x264,
  gfxinfo,
  perfStat,
  presentMon,
  mangoHud,
  x265,
  perfetto,
  rtApp,
  dav1d,
];
