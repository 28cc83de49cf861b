import type { EngineReport } from '../engine/types.js';

/** How many rows have each status. */
export type StatusCounts = Record<string, number>;

/** What a run did. This is the content of --summary. */
export interface RunSummary extends EngineReport {
  readonly format: 1;
  readonly seconds: number;
  readonly statuses: StatusCounts;
}

/** Adds the statuses to `counts`, and returns it. */
export function countStatuses(statuses: readonly string[], counts: StatusCounts = {}): StatusCounts {
  for (let start = 0, end = 0; start < statuses.length; start = end) {
    while (end < statuses.length && statuses[end] === statuses[start]) end++;
    counts[statuses[start]] = (counts[statuses[start]] ?? 0) + end - start;
  }
  return counts;
}

/** `began` is the value of `performance.now()` when the run started. */
export function summarize(report: EngineReport, statuses: StatusCounts, began: number): RunSummary {
  return { format: 1, ...report, seconds: Math.round(performance.now() - began) / 1000, statuses };
}
