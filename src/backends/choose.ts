import { availableParallelism } from 'node:os';
import type { Backend } from './backend.js';
import { cpuBackend } from './cpu/backend.js';
import { mayHaveHardware } from './gpu/dawn.js';
import { referenceBackend } from './reference/backend.js';
import { ThreadPool } from './thread-pool.js';

export interface BackendOptions {
  readonly backend?: 'auto' | Backend['name'];
  readonly scheme?: string;
  readonly threads?: number;
  readonly workgroup?: number;
  readonly onWarning?: (message: string) => void;
}

async function openGpu(options: BackendOptions, fallbacks: Backend[]): Promise<Backend | undefined> {
  if (options.backend !== 'gpu' && !mayHaveHardware()) return undefined;
  const [{ bestAdapter, hardwareAdapter }, { GpuBackend }] = await Promise.all([
    import('./gpu/adapters.js'),
    import('./gpu/backend.js'),
  ]);
  if (options.backend === 'gpu') return GpuBackend.open(await bestAdapter(), { ...options, fallbacks });
  const found = await hardwareAdapter();
  if (!found) return undefined;
  return GpuBackend.open(found, { ...options, fallbacks }).catch((error: Error) => {
    options.onWarning?.(`${found.description} did not open (${error.message}); using the CPU`);
    return undefined;
  });
}

/** Opens the backend asked for, and the f64 reference that finishes and verifies its work. */
export async function openBackends(options: BackendOptions): Promise<{ backend: Backend; exact: Backend }> {
  const { backend = 'auto', scheme = 'bdf2' } = options;
  const pool = new ThreadPool(options.threads ?? availableParallelism());
  const exact = referenceBackend(pool);
  const cpu = cpuBackend(pool);
  if (backend === 'reference') return { backend: exact, exact };
  const gpu = backend === 'cpu' ? undefined : await openGpu(options, [cpu, exact]);
  if (gpu || scheme === 'bdf2') return { backend: gpu ?? cpu, exact };
  if (backend === 'cpu') options.onWarning?.(`the cpu backend has bdf2 only, so ${scheme} runs on the reference`);
  return { backend: exact, exact };
}
