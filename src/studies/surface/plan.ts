// Checks a request for surfaces and works out its sets, grid and columns, without solving anything.
import { checkSolverOptions } from '../../engine/options.js';
import type { PricedChunk } from '../../engine/types.js';
import type { AxisInfo } from '../../io/metadata.js';
import type { Batch, Cells, Column } from '../../io/table.js';
import { carriedCells, carriedColumns, setCells, setColumns } from '../../sets/columns.js';
import { resolveSpec } from '../../sets/resolve.js';
import { openSets, type SpecSets } from '../../sets/source.js';
import { type SpecOptions, solverSettings } from '../../sets/spec.js';
import { warnOfCarried } from '../options.js';
import { type ShardOptions, shardOf, shardRange, type Work } from '../parts/work.js';
import { type Grid, type GridRequest, gridOf, type SurfaceExtra } from './grid.js';

/** The long table is laid out this many rows at a time. */
const BATCH_ROWS = 16_384;

export interface SurfaceOptions extends SpecOptions, ShardOptions {
  /** `delta`, `convexity` and `theta` by default. Unless the list is empty, American sets add both boundaries. */
  readonly with?: readonly SurfaceExtra[];
}

/** Its columns are those of the long table. */
export interface SurfacePlan extends Work {
  readonly sets: SpecSets;
  readonly grid: Grid;
  readonly request: GridRequest;
}

/** The cells of rows `from` to `to`, where each of the given cells fills `repeats` rows and the whole goes round. */
function spread(cells: Cells, repeats: number, from: number, to: number): Cells {
  const rows = cells instanceof Float64Array ? new Float64Array(to - from) : new Array<string>(to - from);
  for (let row = from, at = Math.floor(from / repeats); row < to; at++) {
    const end = Math.min((at + 1) * repeats, to);
    const cell = cells[at % cells.length];
    if (repeats > 8) rows.fill(cell as never, row - from, end - from);
    else for (let i = row; i < end; i++) rows[i - from] = cell;
    row = end;
  }
  return rows;
}

/** The rows of a chunk: set by set, then time by time, with the spot varying fastest. */
function* longBatches(sets: SpecSets, request: GridRequest, chunk: PricedChunk): Generator<Batch> {
  const [spots, times] = [request.spots, request.times].map((values) => Float64Array.from(values));
  const points = spots.length * times.length;
  const parameters = setCells(chunk.start, chunk.sets);
  const carried = carriedCells(sets, parameters[0] as Float64Array);
  const { p, q, error, status, extras } = chunk.prices;
  const results = [p, q, error, status, ...request.with.map((name) => extras[name] as Float64Array)];
  for (let from = 0; from < p.length; from += BATCH_ROWS) {
    const to = Math.min(from + BATCH_ROWS, p.length);
    yield [
      ...setColumns(sets).map(({ name }, column) =>
        name === 'spot' ? spread(spots, 1, from, to) : spread(parameters[column], points, from, to),
      ),
      spread(times, spots.length, from, to),
      ...results.map((cells) => (cells instanceof Float64Array ? cells.subarray(from, to) : cells.slice(from, to))),
      ...carried.map((cells) => spread(cells, points, from, to)),
    ];
  }
}

export async function planSurfaces(options: SurfaceOptions): Promise<SurfacePlan> {
  const spec = await resolveSpec(options);
  checkSolverOptions(spec);
  const sets = await openSets(spec, { spotsApart: true });
  const range = shardRange(sets.count, spec.shard);
  const grid = await gridOf(spec, sets);
  const { request } = grid;
  const own: Column[] = [
    ...setColumns(sets),
    { name: 'time', type: 'exact' },
    ...['p', 'q'].map((name): Column => ({ name, type: 'value' })),
    { name: 'error', type: 'error' },
    { name: 'status', type: 'text' },
    ...request.with.map((name): Column => ({ name, type: 'value' })),
  ];
  const carried = carriedColumns(sets, own);
  warnOfCarried(spec, sets, carried);
  if (sets.file?.parameters.has('spot')) {
    spec.onWarning?.(`the spot column of ${spec.sets} is not used; every surface has the spots ${grid.spot.written}`);
  }
  const axis = (name: 'time' | 'spot'): AxisInfo => ({
    name,
    kind: 'grid',
    count: grid[name].count,
    log: grid[name].log,
  });
  const points = { spot: grid.spot.written, time: grid.time.written };
  return {
    spec,
    sets,
    grid,
    request,
    ...range,
    columns: [...own, ...carried],
    rowsPerSet: grid.spot.count * grid.time.count,
    chunks: (engine, from) => engine.surfaces(sets, { ...request, from, to: range.to }),
    batches: (chunk) => longBatches(sets, request, chunk),
    describe: ({ backend, scheme, tol }) => ({
      kind: 'surface',
      spec: { ...sets.written, ...points, with: request.with, ...solverSettings({ ...spec, backend, scheme, tol }) },
      axes: [...sets.axes.filter(({ name }) => name !== 'spot'), axis('time'), axis('spot')],
      shard: shardOf(spec),
    }),
  };
}
