// Opens a backend in Node, with threads to run it on.
import type { Engine, SolverOptions } from '../engine/types.js';
import { type Host, type HostOptions, hostOf } from './lending.js';
import { cpu, reference } from './local.js';
import { mayHaveHardware } from './node/cards.js';
import { usableCores } from './node/cores.js';
import { ThreadPool } from './node/thread-pool.js';

/** More threads than this would only wait for the one device. */
const MOST_GPU_THREADS = 8;

function mayUseGpu({ backend = 'auto', adapter }: HostOptions): boolean {
  return backend === 'gpu' || (backend === 'auto' && (adapter !== undefined || mayHaveHardware()));
}

/** @param lingers whether the device stays open a little after the host has closed, for the next host to take */
export function openHost(options: HostOptions = {}, lingers = false): Promise<Host> {
  return hostOf(options, async (warn) => {
    const lease = mayUseGpu(options) ? await (await import('./node/leases.js')).leaseGpu(options, warn) : undefined;
    const threads = options.threads ?? Math.min(usableCores(), lease?.gpu ? MOST_GPU_THREADS : Infinity);
    const pool = new ThreadPool(lease?.gpu ?? (options.backend === 'reference' ? reference : cpu), threads);
    return { pricer: pool, close: async () => void (await Promise.all([pool.close(), lease?.end(lingers)])) };
  });
}

/** An engine for one call, with a host of its own, which closing it closes. */
export async function openEngine(options: SolverOptions = {}): Promise<Engine> {
  const host = await openHost(options, true);
  return Object.assign(host.engine(options), { close: host.close });
}
