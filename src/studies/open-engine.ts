// The library's functions on backends that stay open, for a program that calls them again and again.
import { setMaxListeners } from 'node:events';
import { openHost } from '../backends/host.js';
import { checkSolverOptions } from '../engine/options.js';
import type { SolverOptions } from '../engine/types.js';
import { calibrate } from './calibration/calibrate.js';
import { calibrateToFile } from './calibration/write.js';
import { Calls, overDefaults } from './calls.js';
import { price } from './price.js';
import { LENDER } from './run.js';
import { sensitivity } from './sensitivity/sensitivity.js';
import { surfaces, writeSurfaces } from './surface/surface.js';
import { sweep } from './sweep/sweep.js';
import { writeSweep } from './sweep/write.js';

/** Each method is the library's function of the same name. Calls may overlap. */
export interface PricingEngine {
  readonly price: typeof price;
  readonly sweep: typeof sweep;
  readonly writeSweep: typeof writeSweep;
  readonly surfaces: typeof surfaces;
  readonly writeSurfaces: typeof writeSurfaces;
  readonly calibrate: typeof calibrate;
  readonly calibrateToFile: typeof calibrateToFile;
  readonly sensitivity: typeof sensitivity;
  /** Waits for the calls in progress, then frees the device and the threads. Later calls and rows are refused. */
  close(): Promise<void>;
}

/**
 * Opens a backend and keeps its device, pipelines and threads. The options are the defaults of every call. An idle engine
 * uses no processor time and keeps no process alive.
 *
 * @example
 * const engine = await openEngine({ backend: 'gpu' });
 * const rows = await engine.price([{ sigma: 0.2 }]);
 * await engine.close();
 */
export async function openEngine(options: SolverOptions = {}): Promise<PricingEngine> {
  checkSolverOptions(options);
  options.signal?.throwIfAborted();
  // Every call in progress listens to it, which Node would take for a leak.
  if (options.signal) setMaxListeners(0, options.signal);
  const defaults = { ...options, backend: options.backend ?? 'auto' };
  const host = await openHost(defaults);
  const calls = new Calls();
  let closing: Promise<void> | undefined;

  const lend = (solver: SolverOptions) => host.engine(solver);
  const lent = <Options extends SolverOptions>(given?: Options) => ({
    ...overDefaults(defaults, given),
    [LENDER]: lend,
  });

  return {
    price: (sets, given) => calls.run(() => price(sets, lent(given))),
    sweep: (given) => calls.iterate(() => sweep(lent(given))),
    writeSweep: (given) => calls.run(() => writeSweep(lent(given))),
    surfaces: (given) => calls.iterate(() => surfaces(lent(given))),
    writeSurfaces: (given) => calls.run(() => writeSurfaces(lent(given))),
    calibrate: (chain, given) => calls.run(() => calibrate(chain, lent(given))),
    calibrateToFile: (chain, given) => calls.run(() => calibrateToFile(chain, lent(given))),
    sensitivity: (given) => calls.run(() => sensitivity(lent(given))),
    close() {
      closing ??= calls.close().then(() => host.close());
      return closing;
    },
  };
}
