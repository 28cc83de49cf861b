import { BatchEngine, type Pricer } from '../engine/engine.js';
import { checkSolverOptions } from '../engine/options.js';
import type { Engine, SolverOptions } from '../engine/types.js';

/** The options that choose the backend. */
export type HostOptions = Pick<SolverOptions, 'backend' | 'threads' | 'workgroup' | 'adapter' | 'onWarning'>;

/** A backend that stays open while engines come and go. */
export interface Host {
  /** An engine costs next to nothing, and closing it leaves the host open. */
  engine(options?: SolverOptions): Engine;
  close(): Promise<void>;
}

/** A backend that has been opened, with whatever runs it. */
export interface Opened {
  readonly pricer: Pricer;
  close(): Promise<void>;
}

/** @param open is given where to send the backend's warnings: to the engines at work, or else to the host's caller */
export async function hostOf(
  options: HostOptions,
  open: (warn: (message: string) => void) => Promise<Opened>,
): Promise<Host> {
  checkSolverOptions(options);
  const listeners = new Set<SolverOptions>();
  const { pricer, close } = await open((message) => {
    const heard = new Set([...listeners].map(({ onWarning }) => onWarning ?? options.onWarning));
    for (const onWarning of heard.size > 0 ? heard : [options.onWarning]) onWarning?.(message);
  });
  return {
    engine(given = {}) {
      checkSolverOptions(given);
      const own = { ...given };
      const price: Pricer['price'] = async (...task) => {
        const listener = { onWarning: own.onWarning };
        listeners.add(listener);
        try {
          return await pricer.price(...task);
        } finally {
          listeners.delete(listener);
        }
      };
      return new BatchEngine(own, { traits: pricer.traits, threads: pricer.threads, price }, async () => {});
    },
    close,
  };
}
