// Opens the `gpu` backend, with Dawn in this process or in a child.
import { isMainThread } from 'node:worker_threads';
import { GpuBackend, type GpuOptions } from '../gpu/backend.js';
import { chooseAdapter, listAdapters, type Wish } from './adapters.js';

/**
 * On a worker thread, drivers do not see the environment, and ending the thread while it holds a device aborts the
 * process. The main thread does without a child unless asked, since one is slower to start and copies every batch.
 */
function isApart(): boolean {
  return !isMainThread || process.env.LIQSWEEP_ISOLATE === '1';
}

export async function adapters(): ReturnType<typeof listAdapters> {
  return isApart() ? (await import('./child-device.js')).listInChild() : listAdapters();
}

/** Gives nothing where `auto` is not to look for a card. */
export async function openGpu(wish: Wish, options: GpuOptions): Promise<GpuBackend | undefined> {
  if (isApart()) return (await import('./child-device.js')).openInChild(wish, options);
  const found = await chooseAdapter(wish);
  return found && GpuBackend.open(found, options);
}
