// Hosts that want the same adapter share one device. It outlives the last of them a little, since opening a device and
// its pipelines costs as much as a hundred small calls.
import type { GpuBackend } from '../gpu/backend.js';
import type { HostOptions } from '../lending.js';
import { openGpu } from './gpu.js';

const LINGER_MS = 30_000;
/**
 * Dawn frees the megabytes behind a destroyed device only when its objects are collected, and does not tell the collector
 * of them. A buffer of this size, which is never touched and so takes no memory, does that in its place.
 */
const BALLAST_BYTES = 2 ** 24;

export interface Lease {
  /** Missing where `auto` has no card to use. */
  readonly gpu: GpuBackend | undefined;
  end(lingers: boolean): Promise<void>;
}

interface Shared {
  readonly holders: Set<{ readonly warn: (message: string) => void }>;
  /** The backend, or why `auto` does without. */
  readonly opening: Promise<GpuBackend | Error | undefined>;
  readonly ballast: ArrayBuffer;
  gpu?: GpuBackend;
  /** Stops the wait for its end, while nobody holds it. */
  keep?: () => void;
}

const shared = new Map<string, Shared>();

function open({ backend, adapter, workgroup }: HostOptions): Shared {
  const holders: Shared['holders'] = new Set();
  const onWarning = (message: string): void => {
    for (const { warn } of holders) warn(message);
  };
  const yields = backend !== 'gpu';
  const opening = openGpu({ backend, adapter }, { workgroup, yields, onWarning }).catch((error: Error) => {
    if (yields && adapter === undefined) return error;
    throw error;
  });
  return { holders, opening, ballast: new ArrayBuffer(BALLAST_BYTES) };
}

async function retire(key: string, entry: Shared): Promise<void> {
  entry.keep?.();
  if (shared.get(key) === entry) shared.delete(key);
  await entry.gpu?.close();
}

function linger(key: string, entry: Shared): void {
  const end = (): void => void retire(key, entry);
  const timer = setTimeout(end, LINGER_MS).unref();
  process.once('beforeExit', end);
  entry.keep = () => {
    clearTimeout(timer);
    process.off('beforeExit', end);
  };
}

export async function leaseGpu(options: HostOptions, warn: (message: string) => void): Promise<Lease> {
  const { LIQSWEEP_ADAPTER, LIQSWEEP_ISOLATE } = process.env;
  const { backend, adapter, workgroup } = options;
  const key = JSON.stringify([backend === 'gpu', adapter, workgroup, LIQSWEEP_ADAPTER, LIQSWEEP_ISOLATE]);
  const known = shared.get(key);
  const entry = known && !known.gpu?.isLost ? known : open(options);
  shared.set(key, entry);
  entry.keep?.();
  const holder = { warn };
  entry.holders.add(holder);
  const end = async (lingers: boolean): Promise<void> => {
    if (!entry.holders.delete(holder) || entry.holders.size > 0) return;
    // What is still running belongs to a call that was stopped.
    if (lingers && !entry.gpu?.isBusy && !entry.gpu?.isLost) linger(key, entry);
    else await retire(key, entry);
  };
  try {
    const opened = await entry.opening;
    if (opened instanceof Error) warn(`using the CPU, since the graphics card cannot be used: ${opened.message}`);
    else entry.gpu = opened;
  } catch (error) {
    await end(false);
    throw error;
  }
  return { gpu: entry.gpu, end };
}
