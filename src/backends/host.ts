// Opens a backend in Node, with threads to run it on.
import { availableParallelism } from 'node:os';
import type { Engine, SolverOptions } from '../engine/types.js';
import type { GpuBackend } from './gpu/backend.js';
import { type Host, type HostOptions, hostOf } from './lending.js';
import { cpu, reference } from './local.js';
import { mayHaveHardware } from './node/dawn.js';
import { ThreadPool } from './node/thread-pool.js';

/** More threads than this would only wait for the one device. */
const MOST_GPU_THREADS = 8;

async function openGpu({ backend, workgroup }: HostOptions, onWarning: (message: string) => void) {
  if (backend !== 'gpu' && !mayHaveHardware()) return undefined;
  const [{ bestAdapter, hardwareAdapter }, { GpuBackend }] = await Promise.all([
    import('./node/adapters.js'),
    import('./gpu/backend.js'),
  ]);
  if (backend === 'gpu') return GpuBackend.open(await bestAdapter(), { workgroup, onWarning });
  const found = await hardwareAdapter();
  if (!found) return undefined;
  return GpuBackend.open(found, { workgroup, onWarning }).catch((error: Error) => {
    onWarning(`${found.description} did not open (${error.message}); using the CPU`);
    return undefined;
  });
}

export function openHost(options: HostOptions = {}): Promise<Host> {
  return hostOf(options, async (warn) => {
    const { backend = 'auto' } = options;
    const gpu: GpuBackend | undefined =
      backend === 'auto' || backend === 'gpu' ? await openGpu(options, warn) : undefined;
    const threads = options.threads ?? Math.min(availableParallelism(), gpu ? MOST_GPU_THREADS : Infinity);
    const pool = new ThreadPool(gpu ?? (backend === 'reference' ? reference : cpu), threads);
    return { pricer: pool, close: async () => void (await Promise.all([pool.close(), gpu?.close()])) };
  });
}

/** An engine with a host of its own, which closing it closes. */
export async function openEngine(options: SolverOptions = {}): Promise<Engine> {
  const host = await openHost(options);
  return Object.assign(host.engine(options), { close: host.close });
}
