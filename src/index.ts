export { InputError } from './errors.js';
export type { RunSummary } from './io/summary.js';
export { estimateSweep, type SweepEstimate } from './studies/sweep/estimate.js';
export { type MergeOptions, merge } from './studies/sweep/merge.js';
export type { SweepOptions } from './studies/sweep/plan.js';
export { type SweepRow, sweep } from './studies/sweep/rows.js';
export { type WriteSweepOptions, writeSweep } from './studies/sweep/write.js';
