// Backends that stay open while engines come and go.
import type { Backend } from '../backends/backend.js';
import { openBackends } from '../backends/choose.js';
import { BatchEngine } from '../engine/engine.js';
import type { Engine, SolverOptions } from '../engine/types.js';

const borrowed = (backend: Backend): Backend => ({
  ...backend,
  accepts: (...request) => backend.accepts(...request),
  solve: (batch) => backend.solve(batch),
  close: async () => {},
});

export async function openHost(options: SolverOptions) {
  const { backend, exact } = await openBackends({ ...options, scheme: 'bdf2' });
  const [fast, reference] = [borrowed(backend), borrowed(exact)];
  return {
    engine(solver: SolverOptions): Engine {
      const isForReference = backend === exact || (backend.name === 'cpu' && (solver.scheme ?? 'bdf2') !== 'bdf2');
      return new BatchEngine(solver, isForReference ? reference : fast, reference);
    },
    async close(): Promise<void> {
      await Promise.all([backend.close(), exact.close()]);
    },
  };
}
