// Runs long work into a store, with checkpoints, or onto standard output.
import { existsSync, rmSync } from 'node:fs';
import type { Engine, PricedChunk } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { lockResult } from '../../io/lock.js';
import { checkOutputs } from '../../io/paths.js';
import { pause } from '../../io/pause.js';
import { checkpointPath, partialPath } from '../../io/result-file.js';
import { addSummaries, countStatuses, type RunSummary, type StatusCounts } from '../../io/summary.js';
import { writeResult } from '../../io/write-result.js';
import { packageVersion } from '../../package.js';
import type { Run } from '../run.js';
import { type Checkpoint, findEarlierWork, saveCheckpoint } from './checkpoint.js';
import { type Identity, mixtures, versionsOf } from './identity.js';
import type { Store } from './store.js';
import type { Work, WriteOptions } from './work.js';

/** Checkpoints come after each further tenth of the time spent, within these bounds. */
const CHECKPOINT_MS = { least: 200, most: 10_000 };
/** Younger runs do not wait for the disk: they are cheaper to repeat after a power cut. */
const SYNC_AFTER_MS = 2000;

/** Throws an InputError unless every output can be written. */
export function checkWorkOutputs({ spec }: Work, store: Store | undefined, options: WriteOptions): void {
  const { force, resume, alsoWrites = [] } = options;
  const inputs = [spec.spec, spec.sets];
  if (resume && !store) throw new InputError('--resume needs --out');
  // Only a result that is finished accounts for a summary or a report being there already.
  const isFinished = resume && existsSync(store?.out ?? '');
  const isBegun = resume && existsSync(checkpointPath(store?.out ?? ''));
  store?.check({ force: force || isFinished || isBegun, inputs }, alsoWrites);
  checkOutputs(alsoWrites, { force: force || isFinished, inputs });
}

/** One process's share of the work. */
class Attempt {
  private readonly statuses: StatusCounts = {};
  private sets = 0;

  constructor(
    readonly run: Run<WriteOptions>,
    readonly work: Work,
    readonly engine: Engine,
  ) {}

  /** The chunks after the first `skipped` sets. One counts in the summary once the consumer has come back for more. */
  async *chunks(skipped = 0): AsyncGenerator<PricedChunk> {
    const { from, to } = this.work;
    if (from + skipped === to) return;
    for await (const chunk of this.work.chunks(this.engine, from + skipped)) {
      yield chunk;
      countStatuses(chunk.prices.status, this.statuses);
      this.sets += chunk.sets.count;
      this.run.options.onProgress?.(skipped + this.sets, to - from);
      await pause(this.run.options.signal);
    }
  }

  summary(earlier?: RunSummary): RunSummary {
    const own = this.run.summary({ ...this.engine.report(), sets: this.sets }, this.statuses);
    return earlier ? addSummaries(earlier, own) : own;
  }
}

/** Writes the remaining rows, with checkpoints, and completes the result. */
async function fill(attempt: Attempt, store: Store, identity: Identity, earlier?: Checkpoint): Promise<RunSummary> {
  const { run, work, engine } = attempt;
  const { signal } = run.options;
  const writer = await store.open(earlier?.position);
  let position = writer.position();
  let saved = performance.now();
  const save = () => {
    const isDurable = earlier !== undefined || performance.now() - run.began > SYNC_AFTER_MS;
    if (isDurable) writer.sync();
    saveCheckpoint(store.out, { identity, position, run: attempt.summary(earlier?.run) }, isDurable);
    saved = performance.now();
  };
  const isDue = () =>
    performance.now() - saved > Math.min(Math.max((saved - run.began) / 10, CHECKPOINT_MS.least), CHECKPOINT_MS.most);
  try {
    save();
    for await (const chunk of attempt.chunks(position.rows / work.rowsPerSet)) {
      if (isDue()) save();
      writer.write(chunk);
      position = writer.position();
    }
    save();
    const summary = attempt.summary(earlier?.run);
    await writer.finish({ ...work.describe(engine.report()), versions: identity.versions, run: summary }, signal);
    return summary;
  } catch (error) {
    if (position.rows === 0) {
      writer.discard();
      throw error;
    }
    try {
      save();
    } catch {
      // On a full disk the last checkpoint stands.
    }
    if (signal?.aborted) throw error;
    throw new Error(`${(error as Error).message}; the rows so far are kept, and --resume carries on`, { cause: error });
  } finally {
    writer.close();
  }
}

function carryOn(attempt: Attempt, store: Store, identity: Identity, checkpoint: Checkpoint): Promise<RunSummary> {
  const { run, work } = attempt;
  const [done, total] = [checkpoint.position.rows / work.rowsPerSet, work.to - work.from];
  run.remark(`resuming after ${done} of ${total} sets`);
  if (done === 0) return fill(attempt, store, identity);
  const versions = versionsOf([checkpoint.identity, ...(done < total ? [identity] : [])]);
  for (const message of mixtures(versions, identity.liqsweep, [checkpoint.run, attempt.summary()])) run.warn(message);
  return fill(attempt, store, { ...identity, versions }, checkpoint);
}

async function runToStore(attempt: Attempt, store: Store): Promise<RunSummary> {
  const { run, work, engine } = attempt;
  const { out } = store;
  const identity = { liqsweep: packageVersion(), ...work.describe(engine.report()), columns: work.columns };
  const unlock = lockResult(out);
  try {
    // Another run may have finished while the engine was opening.
    checkWorkOutputs(work, store, run.options);
    const earlier = run.options.resume ? findEarlierWork(store, identity, run.options.force) : undefined;
    if (earlier?.state === 'unfinished') return await carryOn(attempt, store, identity, earlier.checkpoint);
    if (earlier?.state === 'damaged') run.remark(`what was left of ${out} is damaged, so the run starts again`);
    if (earlier?.state !== 'finished') return await fill(attempt, store, identity);
    run.remark(`${out} is already finished; there is nothing to resume`);
    for (const path of [partialPath(out), checkpointPath(out)]) rmSync(path, { force: true });
    return earlier.run;
  } finally {
    unlock();
  }
}

/** Streams the rows in constant memory. Without a store they go to standard output. */
export function writeWork(run: Run<WriteOptions>, work: Work, store: Store | undefined): Promise<RunSummary> {
  checkWorkOutputs(work, store, run.options);
  return run.withEngine(work.spec, async (engine) => {
    const attempt = new Attempt(run, work, engine);
    if (store) return runToStore(attempt, store);
    async function* batches() {
      for await (const chunk of attempt.chunks()) yield* work.batches(chunk);
    }
    await writeResult(
      {},
      { columns: work.columns, batches: batches(), describe: () => work.describe(engine.report()) },
    );
    return attempt.summary();
  });
}
