import { parentPort } from 'node:worker_threads';
import type { Batch } from './backend.js';
import { KERNELS, type KernelName } from './kernels.js';

parentPort?.on('message', ({ kernel, batch }: { kernel: KernelName; batch: Batch }) => {
  parentPort?.postMessage(KERNELS[kernel].solve(batch));
});
