import type { Priced, Task } from '../engine/task.js';
import type { Backend } from './backend.js';
import { cpu, priceHere } from './local.js';

export interface Losable extends Backend {
  /** Whether it gives nothing from now on. */
  isLost?: boolean;
}

/** Prices a task on this thread. Once the backend is lost, `cpu` does the work, and every set counts as refined. */
export async function priceOn(backend: Losable, task: Task, signal: AbortSignal | undefined): Promise<Priced> {
  if (!backend.isLost || task.onReference) return priceHere(backend, task, signal);
  const priced = await priceHere(cpu, task, signal);
  priced.refined.fill(1);
  return priced;
}
