// Runs a sweep into a file or onto standard output.
import { existsSync, rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { openEngine } from '../../engine/engine.js';
import type { Engine } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { lockResult } from '../../io/lock.js';
import { checkOutputs } from '../../io/paths.js';
import { checkpointPath, ResultFile } from '../../io/result-file.js';
import { addSummaries, countStatuses, type RunSummary, type StatusCounts, summarize } from '../../io/summary.js';
import type { Batch } from '../../io/table.js';
import { checkDestination, writeResult } from '../../io/write-result.js';
import { packageVersion } from '../../package.js';
import { type Checkpoint, findEarlierWork, saveCheckpoint } from './checkpoint.js';
import { chunkBatch, describeSweep, planSweep, type SweepOptions, type SweepPlan } from './plan.js';

/** Checkpoints come after each further tenth of the time spent, within these bounds. */
const CHECKPOINT_MS = { least: 200, most: 10_000 };
/** Younger runs do not wait for the disk: they are cheaper to repeat after a power cut. */
const SYNC_AFTER_MS = 2000;

export interface WriteSweepOptions extends SweepOptions {
  /** A .csv, .jsonl or .parquet file. Without it, the rows go to standard output. */
  readonly out?: string;
  /** Overwrites existing files. */
  readonly force?: boolean;
  /** Carries on from where the same sweep stopped. It starts afresh if there is nothing, and keeps a finished result. */
  readonly resume?: boolean;
  /** Other files that the caller will write afterwards, to be checked along with `out` before the work. */
  readonly alsoWrites?: readonly (string | undefined)[];
  /** Stops the sweep after the current batch, ready to be resumed. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Throws an InputError unless every output can be written. */
export function checkSweepOutputs(
  { spec }: SweepPlan,
  { out, force, resume, alsoWrites = [] }: WriteSweepOptions,
): void {
  if (resume && out === undefined) throw new InputError('--resume needs --out');
  checkDestination({ out, force: force || resume, inputs: [spec.spec, spec.sets] }, ...alsoWrites);
  // Only a result that is finished accounts for a summary or a report being there already.
  if (resume && !existsSync(out ?? '')) checkOutputs(alsoWrites, { force });
}

/** One process's share of a sweep. */
class Run {
  private readonly statuses: StatusCounts = {};
  private rows = 0;

  constructor(
    readonly plan: SweepPlan,
    readonly engine: Engine,
    readonly options: WriteSweepOptions,
    readonly began: number,
  ) {}

  /** The rows after the first `skipped`. A batch counts in the summary once the consumer has come back for more. */
  async *batches(skipped = 0): AsyncGenerator<Batch> {
    const { sets, extras, from, to } = this.plan;
    if (from + skipped === to) return;
    for await (const chunk of this.engine.stream(sets, { with: extras, from: from + skipped, to })) {
      yield chunkBatch(this.plan, chunk);
      countStatuses(chunk.prices.status, this.statuses);
      this.rows += chunk.sets.count;
      this.options.onProgress?.(skipped + this.rows, to - from);
      // A backend that never waits would otherwise starve signals and timers.
      await setImmediate();
      this.options.signal?.throwIfAborted();
    }
  }

  summary(earlier?: RunSummary): RunSummary {
    const own = summarize({ ...this.engine.report(), sets: this.rows }, { ...this.statuses }, this.began);
    return earlier ? addSummaries(earlier, own) : own;
  }
}

/** Writes the remaining rows, with checkpoints, and completes the result. */
async function fill(
  run: Run,
  out: string,
  identity: Checkpoint['identity'],
  earlier?: Checkpoint,
): Promise<RunSummary> {
  const file = await ResultFile.open(out, run.plan.columns, earlier?.position);
  let saved = performance.now();
  const save = () => {
    if (saved - run.began > SYNC_AFTER_MS) file.sync();
    saveCheckpoint(out, { identity, position: file.position, run: run.summary(earlier?.run) });
    saved = performance.now();
  };
  const isDue = () =>
    performance.now() - saved > Math.min(Math.max((saved - run.began) / 10, CHECKPOINT_MS.least), CHECKPOINT_MS.most);
  try {
    save();
    for await (const batch of run.batches(file.position.rows)) {
      if (isDue()) save();
      file.write(batch);
    }
    save();
    const summary = run.summary(earlier?.run);
    await file.finish({ ...describeSweep(run.plan, run.engine), run: summary });
    return summary;
  } catch (error) {
    if (file.position.rows === 0) {
      file.discard();
      throw error;
    }
    try {
      save();
    } catch {
      // On a full disk the last checkpoint stands.
    }
    if (run.options.signal?.aborted) throw error;
    throw new Error(`${(error as Error).message}; the rows so far are kept, and --resume carries on`, { cause: error });
  } finally {
    file.close();
  }
}

async function runToFile(run: Run, out: string): Promise<RunSummary> {
  const { options } = run;
  const identity = { liqsweep: packageVersion(), ...describeSweep(run.plan, run.engine) };
  const unlock = lockResult(out);
  try {
    // Another run may have finished while the engine was opening.
    checkSweepOutputs(run.plan, options);
    const earlier = options.resume ? findEarlierWork(out, identity, options) : undefined;
    if (earlier?.state === 'unfinished') {
      options.onWarning?.(`resuming after ${earlier.checkpoint.position.rows} of ${run.plan.to - run.plan.from} sets`);
      return await fill(run, out, identity, earlier.checkpoint);
    }
    if (earlier?.state !== 'finished') return await fill(run, out, identity);
    options.onWarning?.(`${out} is already finished; there is nothing to resume`);
    rmSync(checkpointPath(out), { force: true });
    return earlier.run;
  } finally {
    unlock();
  }
}

/**
 * Prices a sweep and streams its rows to `out`, in constant memory. The file takes its name only when it is complete.
 * The summary says whether every row is ok and what verification found.
 */
export async function writeSweep(options: WriteSweepOptions): Promise<RunSummary> {
  const began = performance.now();
  const plan = await planSweep(options);
  checkSweepOutputs(plan, options);
  const engine = await openEngine(plan.spec);
  try {
    const run = new Run(plan, engine, options, began);
    if (options.out !== undefined) return await runToFile(run, options.out);
    await writeResult(
      {},
      { columns: plan.columns, batches: run.batches(), describe: () => describeSweep(plan, engine) },
    );
    return run.summary();
  } finally {
    await engine.close();
  }
}
