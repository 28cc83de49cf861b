// The library's pricing functions, on the backends of a browser.
import { openWebHost } from '../backends/web.js';
import { checkSolverOptions } from '../engine/options.js';
import type { Engine, EngineReport, Extra, SolverOptions } from '../engine/types.js';
import { InputError } from '../errors.js';
import type { ParameterSet } from '../model/parameters.js';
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
export async function openEngine(defaults: EngineOptions = {}): Promise<BrowserEngine> {
  checkSolverOptions(defaults);
  defaults.signal?.throwIfAborted();
  const host = await openWebHost(defaults);
  const { backend, adapter } = host.engine(defaults).report();
  let isClosed = false;

  function settle<Options extends EngineOptions>(given: Options): Options {
    if (isClosed) throw new InputError('the engine is closed');
    if (![undefined, 'auto', backend].includes(given.backend)) {
      throw new InputError(`this engine runs on ${backend}; open another for ${given.backend}`);
    }
    const own = Object.entries(given).filter(([, value]) => value !== undefined);
    const options = { ...defaults, ...Object.fromEntries(own) } as Options;
    checkSolverOptions(options);
    options.signal?.throwIfAborted();
    return options;
  }

  async function* lend<Item>(options: EngineOptions, items: (engine: Engine) => AsyncIterable<Item>) {
    const engine = host.engine(options);
    try {
      yield* items(engine);
    } finally {
      await engine.close();
    }
  }

  return {
    backend,
    adapter,
    async price(sets, given = {}) {
      const options = settle(given);
      const pricer = listPricer(sets, options);
      const engine = host.engine(options);
      return pricer(engine).finally(() => engine.close());
    },
    async *sweep<With extends Extra>(given: SweepOptions<With> = {}) {
      const options = settle(given);
      const { chunks } = planWebSweep(options);
      yield* lend(options, (engine) =>
        eachSet(engine, chunks(engine), (chunk) => (row) => sweepRow<With>(chunk, row), options.signal),
      );
    },
    async *surfaces(given = {}) {
      const options = settle(given);
      const { chunks, request } = await planWebSurfaces(options);
      yield* lend(options, (engine) =>
        eachSet(engine, chunks(engine), (chunk) => (row) => surfaceAt(chunk, row, request), options.signal),
      );
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      await host.close();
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
