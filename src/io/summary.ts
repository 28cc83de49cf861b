import type { EngineReport } from '../engine/types.js';

/** How many rows have each status. */
export type StatusCounts = Record<string, number>;

/** What a run did. This is the content of --summary. */
export interface RunSummary extends EngineReport {
  readonly format: 1;
  readonly seconds: number;
  readonly statuses: StatusCounts;
  /** Each warning of the run, once. */
  readonly warnings: readonly string[];
  /** Each adapter that solved a part, if the work was done in parts on more than one. */
  readonly adapters?: readonly string[];
}

const MAX_WARNINGS = 1000;

/** Adds a warning to those kept, while there is room, and says whether it is new. */
export function keepWarning(warnings: string[], message: string): boolean {
  if (warnings.includes(message)) return false;
  if (warnings.length < MAX_WARNINGS) warnings.push(message);
  return true;
}

/** A summary as any release stored it. Version 0.1.0 kept no warnings. */
export function storedSummary(run: RunSummary): RunSummary {
  return { ...run, warnings: run.warnings ?? [] };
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
  return { format: 1, ...report, seconds: Math.round(performance.now() - began) / 1000, statuses, warnings: [] };
}

/** The summary of work that was done in parts: before and after a break, or as shards. */
export function addSummaries(a: RunSummary, b: RunSummary): RunSummary {
  const statuses = { ...a.statuses };
  for (const [status, count] of Object.entries(b.statuses)) statuses[status] = (statuses[status] ?? 0) + count;
  const mismatches = new Map([...a.mismatches, ...b.mismatches].map((mismatch) => [mismatch.index, mismatch]));
  const adapters = [...new Set([a, b].flatMap(({ adapter }) => adapter.split(' + ')))];
  return {
    ...a,
    adapter: adapters.join(' + '),
    ...(adapters.length > 1 && { adapters }),
    sets: a.sets + b.sets,
    refined: Math.min(a.refined + b.refined, a.sets + b.sets),
    nodeSteps: a.nodeSteps + b.nodeSteps,
    verified: Math.min(a.verified + b.verified, a.sets + b.sets),
    maxDeviation: Math.max(a.maxDeviation, b.maxDeviation),
    mismatches: [...mismatches.values()].slice(0, 100),
    seconds: Math.round(1000 * (a.seconds + b.seconds)) / 1000,
    statuses,
    warnings: [...new Set([...a.warnings, ...b.warnings])].slice(0, MAX_WARNINGS),
  };
}
