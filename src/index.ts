export { InputError } from './base/errors.js';
export type { Deadline } from './engine/deadline.js';
export type { DrivenFrame, Driver, DriverContext, FrameCall } from './guest/driver/driver.js';
export type { Device } from './machine/devices/schema.js';
export type { Machine } from './machine/schema.js';
export * from './policy/toolkit.js';
export { type ComparisonFormat, renderComparison, writeComparison } from './report/compare/formats.js';
export { type HistoryEntry, renderHistory, writeHistory } from './report/compare/history.js';
export { renderInspection } from './report/inspection.js';
export { renderSummary } from './report/summary.js';
export { renderTerminal } from './report/terminal.js';
export { renderTuning, writeTuning } from './report/tune/outputs.js';
export {
  rebuildReports,
  renderCharts,
  renderCsv,
  renderHtml,
  renderMarkdown,
  writeBaseline,
  writeReports,
  writeShard,
} from './report/write-reports.js';
export { withDeadlinesOf } from './results/baseline.js';
export { type Comparison, compareResults, type MeasureChange, type RunComparison } from './results/compare/compare.js';
export type { Study } from './results/config/study.js';
export type { Thresholds } from './results/config/thresholds.js';
export type { FrameResult, Results, RunResult, RunSummary, WorkloadResult } from './results/format.js';
export { readResults } from './results/read-results.js';
export type { Recommendation } from './results/recommendation-format.js';
export { type TraceRequest, type WrittenTrace, writeTrace } from './study/export-trace.js';
export { type Inspection, type InspectRequest, inspectWorkload } from './study/inspect.js';
export type { ShardChoice } from './study/jobs/plan.js';
export { type MeasuredLog, type MeasureRequest, measureFrames } from './study/measure.js';
export { serveQueue, type WorkerOptions } from './study/queue/worker.js';
export { type ListEntry, type ListTopic, listBuiltIns } from './study/request/listing.js';
export { resolveStudy, type StudyRequest } from './study/request/resolve.js';
export { type Replay, type ReplayRequest, resolveReplay } from './study/request/resolve-replay.js';
export { deviceFileOf } from './study/request/table-device.js';
export { runReplay } from './study/run-replay.js';
export { IncompleteStudy, type RunOptions, runShard, runStudy } from './study/run-study.js';
export { mergeShards, readShards, type Shard } from './study/shards.js';
export type { Progress } from './study/threads/stage.js';
export type { Trial, Tuned, Tuning } from './study/tune/format.js';
export { type TrialProgress, type TuneOptions, tune } from './study/tune/tune.js';
export type { Workload } from './workload/workload.js';
