// Stands in for a device that a child process holds. If the child dies, the device counts as lost.
import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { packageFile } from '../../package.js';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import { DeviceLostError, type Solver } from '../gpu/device.js';
import type { Wish } from './adapters.js';
import type { Answer, Calls, Question } from './child.js';
import { errorOf } from './messages.js';

/** How long a child has to end by itself, which lets a driver finish writing its cache of shaders. */
const GRACE_MS = 1000;

class Child {
  private readonly process: ChildProcess;
  private readonly pending = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  private readonly ended: Promise<void>;
  private questions = 0;
  private gone: Error | undefined;

  constructor() {
    // Flags meant for the caller's entry point stay behind, but the environment goes along, and NODE_OPTIONS with it.
    this.process = fork(packageFile('dist/backends/node/child.js'), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    let said = '';
    (this.process.stderr as Socket | null)?.unref().on('data', (text) => {
      said = (said + text).slice(-4096);
    });
    this.process.on('message', (answer: Answer) => this.receive(answer));
    this.ended = new Promise((resolve) => {
      const end = (cause: string): void => resolve(this.fail(cause));
      this.process.on('error', (error) => end(`the GPU's process failed: ${error.message}`));
      this.process.on('exit', (code, signal) => {
        const error = /^\w*Error\b.*/m.exec(said)?.[0];
        end(`the GPU's process ended with ${signal ?? `code ${code}`}${error ? `: ${error}` : ''}`);
      });
    });
  }

  ask<Call extends keyof Calls>(call: Call, ...[argument]: Parameters<Calls[Call]>) {
    return new Promise<Awaited<ReturnType<Calls[Call]>>>((resolve, reject) => {
      if (this.gone) return reject(this.gone);
      const id = ++this.questions;
      this.pending.set(id, { resolve, reject });
      this.hold(true);
      // A send fails only if the child has ended, which is reported with its cause.
      this.process.send({ id, call, argument } satisfies Question, () => {});
    });
  }

  async end(): Promise<void> {
    this.fail('the device was closed');
    this.hold(true);
    if (this.process.connected) this.process.disconnect();
    const timer = setTimeout(() => this.process.kill('SIGKILL'), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  /** The child keeps this process alive only while something is awaited of it. */
  private hold(isAwaited: boolean): void {
    for (const handle of [this.process, this.process.channel]) handle?.[isAwaited ? 'ref' : 'unref']();
  }

  private receive({ id, value, failure }: Answer): void {
    const asker = this.pending.get(id);
    if (!asker) return;
    this.pending.delete(id);
    this.hold(this.pending.size > 0);
    if (failure) asker.reject(failure.isLoss ? new DeviceLostError(failure.message) : errorOf(failure));
    else asker.resolve(value as never);
  }

  private fail(cause: string): void {
    this.gone ??= new DeviceLostError(cause);
    for (const { reject } of this.pending.values()) reject(this.gone);
    this.pending.clear();
  }
}

export async function listInChild(): ReturnType<Calls['list']> {
  const child = new Child();
  return child.ask('list').finally(() => child.end());
}

async function openChild(wish: Wish) {
  const child = new Child();
  const opened = await child.ask('open', wish).catch(async (error) => {
    await child.end();
    throw error;
  });
  if (!opened) return void (await child.end());
  const device: Solver = {
    limits: opened.limits,
    // What arrives are views of one message, which could not be handed on to a thread.
    solve: async (batches) =>
      (await child.ask('solve', batches)).map(({ samples, outcomes }) => ({
        samples: samples.slice(),
        outcomes: outcomes.slice(),
      })),
    destroy: () => child.end(),
  };
  return { adapter: opened.adapter, device };
}

export async function openInChild(wish: Wish, options: GpuOptions): Promise<GpuBackend | undefined> {
  const first = await openChild(wish);
  if (!first) return undefined;
  const { description } = first.adapter;
  const reopen = async (): Promise<Solver> => {
    const next = await openChild(wish);
    if (next?.adapter.description === description) return next.device;
    await next?.device.destroy();
    throw new Error(`${description} no longer answers`);
  };
  return new GpuBackend(first.adapter, reopen, options, first.device);
}
