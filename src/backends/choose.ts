import { availableParallelism } from 'node:os';
import type { Backend } from './backend.js';
import { cpuBackend } from './cpu/backend.js';
import { referenceBackend } from './reference/backend.js';
import { ThreadPool } from './thread-pool.js';

export interface BackendOptions {
  readonly backend?: 'auto' | Backend['name'];
  readonly scheme?: string;
  readonly threads?: number;
  readonly workgroup?: number;
  readonly onWarning?: (message: string) => void;
}

/** Opens the backend asked for, and the f64 reference that finishes and verifies its work. */
export async function openBackends(options: BackendOptions): Promise<{ backend: Backend; exact: Backend }> {
  const pool = new ThreadPool(options.threads ?? availableParallelism());
  const exact = referenceBackend(pool);
  return { backend: options.backend === 'reference' ? exact : cpuBackend(pool), exact };
}
