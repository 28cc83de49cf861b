import type { Backend } from '../backend.js';
import type { ThreadPool } from '../thread-pool.js';

export function referenceBackend(pool: ThreadPool): Backend {
  return {
    name: 'reference',
    adapter: 'f64 JavaScript',
    epsilon: 2 ** -53,
    batchWork: 4e5,
    lanes: 1,
    accepts: () => true,
    solve: (batch) => pool.run('reference', batch),
    close: () => pool.close(),
  };
}
