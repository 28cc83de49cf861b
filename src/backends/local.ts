// The backends that solve on the calling thread, and the pricing of a task there.
import { REFERENCE } from '../engine/engine.js';
import { priceSets } from '../engine/price.js';
import type { Priced, Task } from '../engine/task.js';
import type { Backend, Batch, BatchResult, Traits } from './backend.js';
import { solveSimd } from './cpu/kernel.js';
import { solveReference } from './reference/kernel.js';

/** The thread is handed back about this often, in milliseconds, so that a signal or a message can reach it. */
const TURN = 25;
let turnBegan = 0;

/** Browsers have no setImmediate, and slow their timers down. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

function backendOf(traits: Traits, kernel: (batch: Batch) => BatchResult): Backend {
  return {
    traits,
    async solve(batch) {
      while (performance.now() - turnBegan > TURN) {
        await nextTurn();
        turnBegan = performance.now();
      }
      return kernel(batch);
    },
  };
}

const SHARED = { maxNodes: Number.POSITIVE_INFINITY, maxFloats: Number.POSITIVE_INFINITY, depth: 1 };
const SIMD = { ...SHARED, name: 'cpu', adapter: 'WebAssembly SIMD', paperMethods: false, maxFloats: 2 ** 26 } as const;

export const reference = backendOf(
  { ...SHARED, ...REFERENCE, double: true, paperMethods: true, batchWork: 2e5, lanes: 1 },
  solveReference,
);
/** Meshes finer than its limit gain nothing from f32. */
export const cpu = backendOf({ ...SIMD, double: false, maxNodes: 16385, batchWork: 2e6, lanes: 4 }, solveSimd);
export const cpuDouble = backendOf({ ...SIMD, double: true, batchWork: 1e6, lanes: 2 }, solveSimd);

export function priceHere(
  chosen: Backend,
  { sets, request, onReference }: Task,
  signal?: AbortSignal,
): Promise<Priced> {
  const backend = onReference ? reference : chosen;
  const { own, grid, scheme } = request;
  const isHuge = own !== undefined && own.cells * (grid?.times.length ?? 1) > SIMD.maxFloats / 8;
  const exact = backend === reference || scheme !== 'bdf2' || isHuge ? reference : cpuDouble;
  return priceSets({ backend, exact, signal }, sets, request);
}
