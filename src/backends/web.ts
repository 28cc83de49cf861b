// Opens a backend where there is no Node: in a page, or in one of its workers.
import type { Pricer } from '../engine/engine.js';
import { findAdapter } from './gpu/adapter.js';
import { GpuBackend } from './gpu/backend.js';
import { type Host, type HostOptions, hostOf } from './lending.js';
import { cpu, reference } from './local.js';
import { type Losable, priceOn } from './takeover.js';

async function openGpu({ backend, workgroup }: HostOptions, onWarning: (message: string) => void) {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  const found = await findAdapter(
    async () => gpu?.requestAdapter({ powerPreference: 'high-performance' }) ?? null,
  ).catch(() => undefined);
  if (backend === 'gpu' && !found) throw new Error('this browser offers no WebGPU adapter; use the backend cpu');
  if (!found || (found.software && backend !== 'gpu')) return undefined;
  return GpuBackend.open(found, { workgroup, yields: backend !== 'gpu', onWarning }).catch((error: Error) => {
    if (backend === 'gpu') throw error;
    onWarning(`${found.description} did not open (${error.message}); using the CPU`);
    return undefined;
  });
}

/** `auto` takes a hardware adapter, else WebAssembly. All work is done on the calling thread. */
export function openWebHost(options: HostOptions = {}): Promise<Host> {
  return hostOf(options, async (warn) => {
    const { backend = 'auto' } = options;
    const gpu = backend === 'auto' || backend === 'gpu' ? await openGpu(options, warn) : undefined;
    const chosen: Losable = gpu ?? (backend === 'reference' ? reference : cpu);
    const pricer: Pricer = {
      traits: chosen.traits,
      threads: 1,
      price: (task, _, signal) => priceOn(chosen, task, signal),
    };
    return { pricer, close: async () => gpu?.close() };
  });
}
