// The library's pricing functions, on the backends of a browser.
import { openWebHost } from '../backends/web.js';
import { checkSolverOptions } from '../engine/options.js';
import type { Engine, EngineReport, Extra, SolverOptions } from '../engine/types.js';
import type { ParameterSet } from '../model/parameters.js';
import { Calls, overDefaults } from './calls.js';
import { eachSet, listPricer, type PricedSet, type Surface, type SweepRow, surfaceAt, sweepRow } from './rows.js';
import type { SurfaceExtra } from './surface/grid.js';
import { planWebSurfaces, planWebSweep, type WebSpec } from './web-plan.js';

export type EngineOptions = Omit<SolverOptions, 'threads'>;
export type PriceOptions<With extends Extra = Extra> = EngineOptions & { readonly with?: readonly With[] };
export type SweepOptions<With extends Extra = Extra> = WebSpec & { readonly with?: readonly With[] };
export type SurfaceOptions = WebSpec & { readonly with?: readonly SurfaceExtra[] };

/** Keeps its device and compiled kernels from call to call. A call's options are laid over those of the engine. */
export interface BrowserEngine extends Pick<EngineReport, 'backend' | 'adapter'> {
  price<With extends Extra = never>(
    sets: readonly Partial<ParameterSet>[],
    options?: PriceOptions<With>,
  ): Promise<PricedSet<With>[]>;
  sweep<With extends Extra = never>(options?: SweepOptions<With>): AsyncGenerator<SweepRow<With>>;
  surfaces(options?: SurfaceOptions): AsyncGenerator<Surface>;
  close(): Promise<void>;
}

/**
 * Opens WebGPU where there is a hardware adapter, or any adapter with `backend: 'gpu'`, and else WebAssembly.
 *
 * @example
 * const engine = await openEngine();
 * const [{ p, q }] = await engine.price([{ sigma: 0.2 }]);
 * await engine.close();
 */
export async function openEngine(options: EngineOptions = {}): Promise<BrowserEngine> {
  checkSolverOptions(options);
  options.signal?.throwIfAborted();
  const defaults = { ...options, backend: options.backend ?? 'auto' };
  const host = await openWebHost(defaults);
  const { backend, adapter } = host.engine(defaults).report();
  const calls = new Calls();
  let closing: Promise<void> | undefined;

  /** Gives a call its options, and an engine on the open backends. */
  function lend<Options extends EngineOptions>(given?: Options): [Options, Engine] {
    const settled = overDefaults(defaults, given);
    checkSolverOptions(settled);
    settled.signal?.throwIfAborted();
    return [settled, host.engine(settled)];
  }

  async function priceOn<With extends Extra>(sets: readonly Partial<ParameterSet>[], given?: PriceOptions<With>) {
    const [settled, engine] = lend(given);
    return listPricer(sets, settled)(engine);
  }

  async function* sweepOn<With extends Extra>(given?: SweepOptions<With>) {
    const [settled, engine] = lend(given);
    const { chunks } = planWebSweep(settled);
    yield* eachSet(engine, chunks(engine), (chunk) => (row) => sweepRow<With>(chunk, row), settled.signal);
  }

  async function* surfacesOn(given?: SurfaceOptions) {
    const [settled, engine] = lend(given);
    const { chunks, request } = await planWebSurfaces(settled);
    yield* eachSet(engine, chunks(engine), (chunk) => (row) => surfaceAt(chunk, row, request), settled.signal);
  }

  return {
    backend,
    adapter,
    price: (sets, given) => calls.run(() => priceOn(sets, given)),
    sweep: (given) => calls.iterate(() => sweepOn(given)),
    surfaces: (given) => calls.iterate(() => surfacesOn(given)),
    close() {
      closing ??= calls.close().then(() => host.close());
      return closing;
    },
  };
}

/** Prices a list of sets on an engine of its own. Parameters left out take their defaults. */
export async function price<With extends Extra = never>(
  sets: readonly Partial<ParameterSet>[],
  options: PriceOptions<With> = {},
): Promise<PricedSet<With>[]> {
  const engine = await openEngine(options);
  return engine.price(sets, options).finally(() => engine.close());
}

async function* once<Item>(options: EngineOptions, items: (engine: BrowserEngine) => AsyncIterable<Item>) {
  const engine = await openEngine(options);
  try {
    yield* items(engine);
  } finally {
    await engine.close();
  }
}

/** Yields the rows of a sweep in index order, on an engine of its own. */
export function sweep<With extends Extra = never>(options: SweepOptions<With> = {}): AsyncGenerator<SweepRow<With>> {
  return once(options, (engine) => engine.sweep(options));
}

/** Yields each set's prices over `spot` × `time`, on an engine of its own. */
export function surfaces(options: SurfaceOptions = {}): AsyncGenerator<Surface> {
  return once(options, (engine) => engine.surfaces(options));
}
