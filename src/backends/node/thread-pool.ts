import { Worker } from 'node:worker_threads';
import type { Pricer } from '../../engine/engine.js';
import type { Priced, Task } from '../../engine/task.js';
import { packageFile } from '../../package.js';
import { type Losable, priceOn } from '../takeover.js';
import { buffersIn, errorOf, type FromThread, failureOf, packSets, type ToThread } from './messages.js';

interface Entry {
  readonly id: number;
  readonly task: Task;
  readonly signal: AbortSignal | undefined;
  resolve(priced: Priced): void;
  reject(error: unknown): void;
}

interface Thread {
  readonly worker: Worker;
  readonly entries: Map<number, Entry>;
}

/** A thread holds this many tasks, so that it has work while it waits for the device or for the owner. */
const BACKLOG = 2;
/** In nanoseconds: work that is not worth sending to a thread, and work that is not worth starting threads for. */
const TRIFLE = 1.5e6;
const START = 4e7;

/** Prices tasks on up to `threads` worker threads, started when the work calls for them. Idle ones keep no process alive. */
export class ThreadPool implements Pricer {
  readonly traits: Pricer['traits'];
  private readonly started: Thread[] = [];
  private readonly waiting: Entry[] = [];
  /** The signals that are listened to, each once. */
  private readonly heeded = new Map<AbortSignal, { tasks: number; readonly listener: () => void }>();
  private tasks = 0;
  /** The nanoseconds that tasks above a trifle have taken on this thread. */
  private spent = 0;
  private failure: Error | undefined;

  constructor(
    private readonly backend: Losable,
    readonly threads: number,
  ) {
    const { name, adapter } = backend.traits;
    const on = name === 'cpu' ? ` on ${threads} ${threads === 1 ? 'thread' : 'threads'}` : '';
    this.traits = { name, adapter: adapter + on };
  }

  async price(task: Task, whole: number, signal: AbortSignal | undefined): Promise<Priced> {
    if (this.failure) throw this.failure;
    if (whole < TRIFLE || task.sets.count === 0) return priceOn(this.backend, task, signal);
    if (this.started.length === 0 && this.spent + whole < START) {
      const began = performance.now();
      return priceOn(this.backend, task, signal).finally(() => {
        this.spent += Math.min(1e6 * (performance.now() - began), whole) / 2;
      });
    }
    const release = this.heed(signal);
    return new Promise<Priced>((resolve, reject) => {
      this.waiting.push({ id: ++this.tasks, task, signal, resolve, reject });
      this.dispatch();
    }).finally(release);
  }

  async close(): Promise<void> {
    this.fail(new Error('the engine is closed'));
    await Promise.all(this.started.splice(0).map(({ worker }) => worker.terminate()));
  }

  /** Returns what to call when the task has ended. */
  private heed(signal: AbortSignal | undefined): () => void {
    if (!signal) return () => {};
    const heeded = this.heeded.get(signal) ?? { tasks: 0, listener: () => this.cancel(signal) };
    if (heeded.tasks++ === 0) signal.addEventListener('abort', heeded.listener);
    this.heeded.set(signal, heeded);
    return () => {
      if (--heeded.tasks > 0) return;
      signal.removeEventListener('abort', heeded.listener);
      this.heeded.delete(signal);
    };
  }

  private cancel(signal: AbortSignal): void {
    for (const entry of this.waiting.splice(0)) {
      if (entry.signal === signal) entry.reject(signal.reason);
      else this.waiting.push(entry);
    }
    for (const { worker, entries } of this.started) {
      for (const { id, reject } of [...entries.values()].filter((entry) => entry.signal === signal)) {
        worker.postMessage({ kind: 'cancel', id } satisfies ToThread);
        reject(signal.reason);
      }
    }
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      let thread = this.started.reduce((a, b) => (b.entries.size < a.entries.size ? b : a), this.started[0]);
      if (this.started.length < this.threads && (!thread || thread.entries.size > 0)) thread = this.start();
      // Verification is small, and its chunk waits for it.
      const isSmall = this.waiting[0].task.onReference && this.traits.name !== 'reference';
      if (thread.entries.size >= BACKLOG + Number(isSmall)) return;
      const entry = this.waiting.shift() as Entry;
      const { sets, ...rest } = entry.task;
      const packed = packSets(sets);
      thread.entries.set(entry.id, entry);
      thread.worker.ref();
      thread.worker.postMessage(
        { kind: 'task', id: entry.id, sets: packed, rest, isLost: this.backend.isLost } satisfies ToThread,
        buffersIn(packed),
      );
    }
  }

  private start(): Thread {
    // Flags meant for the caller's entry point, such as --input-type, would stop a worker from loading.
    const options = { execArgv: [], workerData: this.backend.traits, resourceLimits: { maxYoungGenerationSizeMb: 12 } };
    const thread: Thread = {
      worker: new Worker(packageFile('dist/backends/node/worker.js'), options),
      entries: new Map(),
    };
    thread.worker.on('error', (error) => this.fail(error));
    thread.worker.on('message', (message: FromThread) => this.receive(thread, message));
    this.started.push(thread);
    return thread;
  }

  private async receive({ worker, entries }: Thread, message: FromThread): Promise<void> {
    const { id } = message;
    if (message.kind === 'batches') {
      const results = await Promise.all(message.batches.map((batch) => this.backend.solve(batch))).catch(failureOf);
      worker.postMessage({ kind: 'solved', id, results } satisfies ToThread, buffersIn(results));
      return;
    }
    if ('message' in message.priced) entries.get(id)?.reject(errorOf(message.priced));
    else entries.get(id)?.resolve(message.priced);
    entries.delete(id);
    // A thread that is being ended must keep the process alive until `close` has heard of it.
    if (entries.size === 0 && !this.failure) worker.unref();
    this.dispatch();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const entry of this.waiting.splice(0)) entry.reject(error);
    for (const { entries } of this.started) for (const entry of entries.values()) entry.reject(error);
  }
}
