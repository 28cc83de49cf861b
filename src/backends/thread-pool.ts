import { Worker } from 'node:worker_threads';
import { packageFile } from '../package.js';
import { type Batch, type BatchResult, batchWork } from './backend.js';
import { KERNELS, type KernelName } from './kernels.js';

interface Task {
  readonly kernel: KernelName;
  readonly batch: Batch;
  readonly nanoseconds: number;
  resolve(result: BatchResult): void;
  reject(error: Error): void;
}

interface Thread {
  readonly worker: Worker;
  /** In the order sent, which is the order of the replies. */
  readonly tasks: Task[];
  /** The estimated nanoseconds of those tasks. */
  load: number;
}

/** A thread holds this much work in advance, so that it does not idle while the main thread is busy. */
const BACKLOG = 40e6;

/** Runs batches on up to `size` worker threads, started as the work calls for them. Idle threads keep no process alive. */
export class ThreadPool {
  private readonly threads: Thread[] = [];
  private readonly waiting: Task[] = [];
  /** By kernel, the estimated nanoseconds asked for so far. */
  private readonly spent = { reference: 0, simd: 0 };
  private failure: Error | undefined;

  constructor(readonly size: number) {}

  async run(kernel: KernelName, batch: Batch): Promise<BatchResult> {
    if (this.failure) throw this.failure;
    const nanoseconds = batchWork(batch) * KERNELS[kernel].cost;
    this.spent[kernel] += nanoseconds;
    if (this.spent[kernel] < KERNELS[kernel].warmUp) return KERNELS[kernel].solve(batch);
    return new Promise((resolve, reject) => {
      this.waiting.push({ kernel, batch, nanoseconds, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.fail(new Error('the engine is closed'));
    await Promise.all(this.threads.splice(0).map(({ worker }) => worker.terminate()));
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      let thread = this.threads.reduce((a, b) => (b.load < a.load ? b : a), this.threads[0]);
      if (this.threads.length < this.size && (!thread || thread.tasks.length > 0)) thread = this.start();
      if (thread.load > BACKLOG) return;
      const task = this.waiting.shift() as Task;
      thread.tasks.push(task);
      thread.load += task.nanoseconds;
      thread.worker.ref();
      thread.worker.postMessage({ kernel: task.kernel, batch: task.batch });
    }
  }

  private start(): Thread {
    // Flags meant for the caller's entry point, such as --input-type, would stop a worker from loading.
    const worker = new Worker(packageFile('dist/backends/worker.js'), { execArgv: [] });
    const thread: Thread = { worker, tasks: [], load: 0 };
    worker.on('error', (error) => this.fail(error));
    worker.on('message', (result: BatchResult) => {
      const task = thread.tasks.shift();
      if (!task) return;
      thread.load -= task.nanoseconds;
      task.resolve(result);
      if (thread.tasks.length === 0) worker.unref();
      this.dispatch();
    });
    this.threads.push(thread);
    return thread;
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const tasks of [this.waiting, ...this.threads.map((thread) => thread.tasks)]) {
      for (const task of tasks.splice(0)) task.reject(error);
    }
  }
}
