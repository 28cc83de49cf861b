// Cuts sets into chunks, has them priced, and verifies some of them.
import type { Traits } from '../backends/backend.js';
import { InputError } from '../errors.js';
import type { ParameterSet } from '../model/parameters.js';
import { columnsOf, type SetColumns, type SetSource, sliceSets } from '../model/set-columns.js';
import { chunkSize, costOfSet } from './cost.js';
import { DEFAULT_TOL, ownMeshOf } from './options.js';
import { addTotals, copyRows, DONE, type Priced, type Request, rowsPerSet, type Task, unpriced } from './task.js';
import {
  type Engine,
  type EngineReport,
  EXTRAS,
  type Extra,
  type PricedChunk,
  type PriceRequest,
  type Prices,
  type SolverOptions,
  type Status,
  type StreamRequest,
  type SurfaceRequest,
} from './types.js';
import { type Findings, Verifier } from './verify/verifier.js';

/** Prices chunks, on this thread or on others. */
export interface Pricer {
  /** Those of the backend that was chosen. */
  readonly traits: Pick<Traits, 'name' | 'adapter'>;
  /** How many chunks it works on at once. */
  readonly threads: number;
  /** @param whole the nanoseconds that the run which the task is part of may cost, on one core */
  price(task: Task, whole: number, signal: AbortSignal | undefined): Promise<Priced>;
}

/** By a row's state, from DONE on. */
const STATUSES: readonly Status[] = ['ok', 'inaccurate', 'unstable', 'off-mesh', 'unsupported'];
export const REFERENCE = { name: 'reference', adapter: 'f64 JavaScript' } as const;

function pricesOf({ p, q, error, state, extras }: Priced): Prices {
  const status = new Array<Status>(state.length).fill('ok');
  for (let row = 0; row < state.length; row++) if (state[row] !== DONE) status[row] = STATUSES[state[row] - DONE];
  return { p, q, error, status, extras };
}

export class BatchEngine implements Engine {
  private readonly base: Pick<Request, 'scheme' | 'own' | 'tol'>;
  private readonly traits: Pricer['traits'];
  private readonly findings: Findings = { verified: 0, maxDeviation: 0, mismatches: [] };
  private readonly totals = { sets: 0, refined: 0, nodeSteps: 0 };
  private readonly warned = new Set<string>();
  private monotoneSteps = 0;

  constructor(
    private readonly options: SolverOptions,
    private readonly pricer: Pricer,
    readonly close: () => Promise<void>,
  ) {
    const { scheme = 'bdf2', tol = DEFAULT_TOL } = options;
    this.base = { scheme, own: ownMeshOf(options), tol };
    const isBeyond = pricer.traits.name === 'cpu' && scheme !== 'bdf2';
    this.traits = isBeyond ? REFERENCE : pricer.traits;
    if (isBeyond && options.backend === 'cpu')
      this.warn(`the cpu backend has bdf2 only, so ${scheme} runs on the reference`);
  }

  async price(sets: readonly ParameterSet[], asked: PriceRequest = {}): Promise<Prices> {
    const { groupSize = 1, tolerances, verify } = asked;
    if (sets.length % groupSize !== 0) throw new InputError(`${sets.length} sets do not make groups of ${groupSize}`);
    const request = {
      ...this.requestFor(asked.with),
      groupSize,
      tolerances: tolerances && Float64Array.from(tolerances),
    };
    const range = { from: 0, to: sets.length, corners: [] };
    const verifier = this.verifierOf(request, range, verify ? this.options.verify : 0, this.options.signal);
    const { prices } = await this.priceChunk(0, columnsOf(sets), request, sets.length, verifier, this.options.signal);
    await verifier.finish();
    return prices;
  }

  stream(source: SetSource, asked: StreamRequest = {}): AsyncGenerator<PricedChunk> {
    return this.chunks(source, asked);
  }

  surfaces(source: SetSource, asked: SurfaceRequest): AsyncGenerator<PricedChunk> {
    return this.chunks(source, asked, { spots: asked.spots, times: asked.times });
  }

  report(): EngineReport {
    const { scheme, tol } = this.base;
    return { backend: this.traits.name, adapter: this.traits.adapter, scheme, tol, ...this.totals, ...this.findings };
  }

  private warn(message: string): void {
    if (!this.warned.has(message)) this.options.onWarning?.(message);
    this.warned.add(message);
  }

  private requestFor(extras: readonly Extra[] = []): Request {
    const { scheme } = this.base;
    for (const extra of extras) {
      if (!EXTRAS.includes(extra)) throw new InputError(`"${extra}" is not a column; choose from ${EXTRAS.join(', ')}`);
      if (extra === 'neutral' && scheme !== 'bdf2')
        throw new InputError(`neutral needs bdf2: ${scheme} cannot solve γ = 0`);
    }
    return { ...this.base, with: extras };
  }

  private verifierOf(request: Request, range: Verifier['range'], count: SolverOptions['verify'], signal?: AbortSignal) {
    const price = (sets: SetColumns, tighter: Request): Promise<Priced> =>
      this.solve(sets, tighter, sets.count, true, signal, costOfSet(request, false, 'cpu') * (range.to - range.from));
    return new Verifier(price, request, this.findings, range, count);
  }

  /**
   * Cuts the sets into tasks of a handy cost.
   * @param total the sets of the whole run
   * @param besides the cost of other work that this belongs to
   */
  private async solve(
    sets: SetColumns,
    request: Request,
    total: number,
    onReference: boolean,
    signal: AbortSignal | undefined,
    besides = 0,
  ): Promise<Priced> {
    signal?.throwIfAborted();
    const backend = onReference ? 'reference' : this.traits.name;
    const cost = costOfSet(request, sets.exercise?.includes('american') ?? false, backend);
    const size = chunkSize(request, cost, total, this.pricer.threads, backend);
    const price = (some: SetColumns, asked: Request): Promise<Priced> =>
      this.pricer.price(
        { sets: some, request: asked, onReference: backend === 'reference' },
        cost * total + besides,
        signal,
      );
    if (sets.count <= size) return price(sets, request);
    const priced = unpriced(sets.count, request);
    const rows = rowsPerSet(request);
    const tasks = Array.from({ length: Math.ceil(sets.count / size) }, async (_, k) => {
      const [from, to] = [k * size, Math.min((k + 1) * size, sets.count)];
      const part = await price(sliceSets(sets, from, to), {
        ...request,
        tolerances: request.tolerances?.slice(from, to),
      });
      copyRows(priced, from * rows, part, 0, part.p.length);
      priced.refined.set(part.refined, from);
      addTotals(priced, part);
    });
    await Promise.all(tasks);
    return priced;
  }

  private async priceChunk(
    start: number,
    sets: SetColumns,
    request: Request,
    total: number,
    verifier: Verifier,
    signal: AbortSignal | undefined,
  ): Promise<PricedChunk> {
    const [priced, check] = await Promise.all([
      this.solve(sets, request, total, false, signal),
      verifier.prepare(start, sets),
    ]);
    this.totals.sets += sets.count;
    this.totals.nodeSteps += priced.nodeSteps;
    for (let set = priced.refined.indexOf(1); set >= 0; set = priced.refined.indexOf(1, set + 1)) this.totals.refined++;
    for (const reason of priced.reasons) this.warn(`some rows are unsupported, because ${reason}`);
    if (priced.monotoneSteps > this.monotoneSteps) {
      this.monotoneSteps = priced.monotoneSteps;
      const advice = `it needs --steps ${priced.monotoneSteps} or more, or use --scheme linearised`;
      this.warn(`imex is not monotone with ${request.own?.steps} steps: ${advice}`);
    }
    const chunk = { start, sets, prices: pricesOf(priced) };
    check(chunk.prices);
    return chunk;
  }

  /** Keeps every thread supplied with a chunk and its next, so that pricing and the consumer's work overlap. */
  private async *chunks(source: SetSource, asked: StreamRequest, grid?: Request['grid']): AsyncGenerator<PricedChunk> {
    const { from = 0, to = source.count } = asked;
    const request = { ...this.requestFor(asked.with), grid };
    const { name } = this.traits;
    const { threads } = this.pricer;
    const size = chunkSize(request, costOfSet(request, false, name), to - from, threads, name);
    // This also stops the chunks under way when the consumer leaves.
    const stop = new AbortController();
    const { signal } = this.options;
    const abort = (): void => stop.abort(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    const verifier = this.verifierOf(
      request,
      { from, to, corners: source.corners ?? [] },
      this.options.verify,
      stop.signal,
    );
    const flying: Promise<PricedChunk>[] = [];
    try {
      for (let next = from; next < to || flying.length > 0; ) {
        for (; next < to && flying.length < 2 * threads + 1; next += size) {
          const sets = await source.read(next, Math.min(next + size, to));
          const chunk = this.priceChunk(next, sets, request, to - from, verifier, stop.signal);
          // A failure surfaces when its chunk's turn comes, or not at all if the consumer has left by then.
          chunk.catch(() => {});
          flying.push(chunk);
        }
        const chunk = await (flying.shift() as Promise<PricedChunk>);
        if (next >= to && flying.length === 0) await verifier.finish();
        stop.signal.throwIfAborted();
        yield chunk;
      }
    } finally {
      signal?.removeEventListener('abort', abort);
      if (flying.length > 0) stop.abort();
    }
  }
}
