import { type Backend, isPaperMethod } from '../backend.js';
import type { ThreadPool } from '../thread-pool.js';
import { LANES } from './kernel.js';

/** Finer meshes than this gain nothing from f32. */
const MAX_NODES = 16385;

export function cpuBackend(pool: ThreadPool): Backend {
  return {
    name: 'cpu',
    adapter: `WebAssembly SIMD on ${pool.size} ${pool.size === 1 ? 'thread' : 'threads'}`,
    epsilon: 2 ** -24,
    batchWork: 6e6,
    lanes: LANES,
    accepts: (method, nodes) => !isPaperMethod(method) && nodes <= MAX_NODES,
    solve: (batch) => pool.run('simd', batch),
    close: () => pool.close(),
  };
}
