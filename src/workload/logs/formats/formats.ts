/** The tools whose logs are read. They are asked in the order of their names. */

export { capFrameX } from './capframex.js';
export { chromeTrace } from './chrome-trace.js';
export { dav1d } from './dav1d.js';
export { ffmpeg } from './ffmpeg.js';
export { gfxinfo } from './gfxinfo.js';
export { gstreamer } from './gstreamer.js';
export { macrobenchmark } from './macrobenchmark.js';
export { mangoHud } from './mangohud.js';
export { measured } from './measured.js';
export { mpv } from './mpv.js';
export { perfStat } from './perf-stat.js';
export { perfetto } from './perfetto.js';
export { presentMon } from './presentmon.js';
export { rtApp } from './rt-app.js';
export { x264 } from './x264.js';
export { x265 } from './x265.js';
