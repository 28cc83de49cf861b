import type { Backend } from '../backends/backend.js';
import { openBackends } from '../backends/choose.js';
import type { ParameterSet } from '../model/parameters.js';
import { columnsOf, type SetSource, setAt } from '../model/set-columns.js';
import { Companions } from './companions.js';
import type { Order } from './layout.js';
import { checkSolverOptions, DEFAULT_TOL, ownMeshOf } from './options.js';
import { type Pricer, priceSets } from './pricer.js';
import type {
  Engine,
  EngineReport,
  PricedChunk,
  PriceRequest,
  Prices,
  SolverOptions,
  StreamRequest,
  SurfaceRequest,
} from './types.js';
import { type Findings, Verifier } from './verification.js';

/** A chunk holds at most this many solves, points and, on a mesh of the caller's own, node-steps and nodes. */
const CHUNK = { solves: 4096, points: 32768, work: 1e9, nodes: 1e6 };
/** Chunks in flight, so that the backend has work while the host packs one chunk and writes another. */
const DEPTH = 3;

/** An engine on backends that are already open. It closes them. */
export class BatchEngine implements Engine {
  private readonly pricer: Pricer;
  private readonly tol: number;
  private readonly findings: Findings = { verified: 0, maxDeviation: 0, mismatches: [] };
  private readonly totals = { sets: 0, refined: 0, nodeSteps: 0 };
  private monotoneSteps = 0;

  constructor(
    private readonly options: SolverOptions,
    backend: Backend,
    exact: Backend,
  ) {
    this.pricer = { backend, exact, scheme: options.scheme ?? 'bdf2', own: ownMeshOf(options) };
    this.tol = options.tol ?? DEFAULT_TOL;
  }

  async price(sets: readonly ParameterSet[], request: PriceRequest = {}): Promise<Prices> {
    const order = { ...request, tol: this.tol };
    const prices = await this.solve(sets, order);
    if (request.verify) {
      const range = { from: 0, to: sets.length, corners: [] };
      const verifier = new Verifier(this.pricer, order, this.findings, range, this.options.verify);
      await verifier.check({ start: 0, sets: columnsOf(sets), prices }, verifier.choose(0, sets.length));
      await verifier.finish();
    }
    return prices;
  }

  stream(source: SetSource, request: StreamRequest = {}): AsyncGenerator<PricedChunk> {
    return this.chunks(source, request, { with: request.with, tol: this.tol });
  }

  surfaces(source: SetSource, request: SurfaceRequest): AsyncGenerator<PricedChunk> {
    return this.chunks(source, request, { with: request.with, tol: this.tol, grid: request });
  }

  report(): EngineReport {
    const { backend, scheme } = this.pricer;
    return { backend: backend.name, adapter: backend.adapter, scheme, tol: this.tol, ...this.totals, ...this.findings };
  }

  async close(): Promise<void> {
    await Promise.all([this.pricer.backend.close(), this.pricer.exact.close()]);
  }

  private async solve(sets: readonly ParameterSet[], order: Order): Promise<Prices> {
    const { prices, refined, nodeSteps, monotoneSteps = 0 } = await priceSets(this.pricer, sets, order);
    this.totals.sets += sets.length;
    this.totals.refined += refined;
    this.totals.nodeSteps += nodeSteps;
    if (monotoneSteps > this.monotoneSteps) {
      this.monotoneSteps = monotoneSteps;
      this.options.onWarning?.(
        `imex is not monotone with ${this.pricer.own?.steps} steps: it needs --steps ${monotoneSteps} or more, or use --scheme linearised`,
      );
    }
    return prices;
  }

  private chunkSize({ grid, with: extras = [] }: Order): number {
    const { own } = this.pricer;
    const points = grid ? grid.spots.length * grid.times.length : 1;
    const byMesh = own ? Math.min(CHUNK.work / own.steps, CHUNK.nodes) / own.cells : CHUNK.solves;
    return Math.ceil(Math.min(CHUNK.solves, CHUNK.points / points, byMesh) / new Companions(extras).count);
  }

  private async *chunks(source: SetSource, request: StreamRequest, order: Order): AsyncGenerator<PricedChunk> {
    const { from = 0, to = source.count } = request;
    const range = { from, to, corners: source.corners ?? [] };
    const verifier = new Verifier(this.pricer, order, this.findings, range, this.options.verify);
    const size = this.chunkSize(order);
    const run = async (start: number, columns: PricedChunk['sets']): Promise<PricedChunk> => {
      const sets = Array.from({ length: columns.count }, (_, row) => setAt(columns, row));
      const chosen = verifier.choose(start, sets.length);
      const chunk = { start, sets: columns, prices: await this.solve(sets, order) };
      await verifier.check(chunk, chosen);
      return chunk;
    };
    const flying: Promise<PricedChunk>[] = [];
    for (let next = from; next < to || flying.length > 0; ) {
      for (; next < to && flying.length < DEPTH; next += size) {
        const chunk = run(next, await source.read(next, Math.min(next + size, to)));
        // A failure surfaces when its chunk's turn comes, or not at all if the consumer has left by then.
        chunk.catch(() => {});
        flying.push(chunk);
      }
      const chunk = await (flying.shift() as Promise<PricedChunk>);
      if (next >= to && flying.length === 0) await verifier.finish();
      yield chunk;
    }
  }
}

/** Opens the backend that the options name. Close the engine when done. */
export async function openEngine(options: SolverOptions = {}): Promise<Engine> {
  checkSolverOptions(options);
  const { backend, exact } = await openBackends(options);
  return new BatchEngine(options, backend, exact);
}
