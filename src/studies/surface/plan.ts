// Checks a request for surfaces and works out its sets, grid and columns, without solving anything.
import { checkSolverOptions } from '../../engine/options.js';
import { type Engine, GREEKS, type Greek, type PricedChunk } from '../../engine/types.js';
import type { AxisInfo, Description } from '../../io/metadata.js';
import type { Batch, Cells, Column } from '../../io/table.js';
import { carriedCells, carriedColumns, SET_COLUMNS, setCells } from '../../sets/columns.js';
import { resolveSpec } from '../../sets/resolve.js';
import { openSets, type SpecSets } from '../../sets/source.js';
import { type Resolved, type SpecOptions, solverSettings } from '../../sets/spec.js';
import { chooseNames } from '../options.js';
import { type Grid, gridOf } from './grid.js';

/** The long table is laid out this many rows at a time. */
const BATCH_ROWS = 16_384;

export interface SurfaceOptions extends SpecOptions {
  /** `delta`, `convexity` and `theta` by default. */
  readonly with?: readonly Greek[];
}

export interface SurfacePlan {
  readonly spec: Resolved<SurfaceOptions>;
  readonly sets: SpecSets;
  readonly grid: Grid;
  /** What to ask the engine for. */
  readonly request: { readonly with: readonly Greek[]; readonly spots: number[]; readonly times: number[] };
  /** Those of the long table. */
  readonly columns: readonly Column[];
}

/** A spec file may be meant for `sweep` too, so its other extras are passed over. */
function greeksOf({ with: names = GREEKS.slice(0, 3), origins, onWarning }: Resolved<SurfaceOptions>): Greek[] {
  const others = origins.with ? names.filter((name) => !GREEKS.includes(name)) : [];
  if (others.length > 0)
    onWarning?.(`${origins.with}: a surface has only Greeks, so it leaves out ${others.join(', ')}`);
  return chooseNames(
    'with',
    names.filter((name) => !others.includes(name)),
    GREEKS,
  );
}

export async function planSurfaces(options: SurfaceOptions): Promise<SurfacePlan> {
  const spec = await resolveSpec(options);
  checkSolverOptions(spec);
  const greeks = greeksOf(spec);
  const sets = await openSets({ ...spec, spot: undefined });
  const grid = gridOf(spec, sets);
  const [spots, times] = [grid.spot, grid.time].map(({ count, at }) => Array.from({ length: count }, (_, i) => at(i)));
  const own: Column[] = [
    ...SET_COLUMNS,
    { name: 'time', type: 'exact' },
    ...['p', 'q'].map((name): Column => ({ name, type: 'value' })),
    { name: 'error', type: 'error' },
    { name: 'status', type: 'text' },
    ...greeks.map((name): Column => ({ name, type: 'value' })),
  ];
  const carried = carriedColumns(sets, own);
  if (carried.length > 0) spec.onWarning?.(`carried into the output: ${carried.map(({ name }) => name).join(', ')}`);
  if (sets.file?.parameters.has('spot')) {
    spec.onWarning?.(`the spot column of ${spec.sets} is not used; every surface has the spots ${grid.spot.written}`);
  }
  return { spec, sets, grid, request: { with: greeks, spots, times }, columns: [...own, ...carried] };
}

/** The cells of rows `from` to `to`, where each of the given cells fills `repeats` rows and the whole goes round. */
function spread(cells: Cells, repeats: number, from: number, to: number): Cells {
  const rows = cells instanceof Float64Array ? new Float64Array(to - from) : new Array<string>(to - from);
  for (let row = from; row < to; row++) rows[row - from] = cells[Math.floor(row / repeats) % cells.length];
  return rows;
}

/** The rows of a chunk in the plan's columns: set by set, then time by time, with the spot varying fastest. */
export function* longBatches({ sets, request }: SurfacePlan, chunk: PricedChunk): Generator<Batch> {
  const [spots, times] = [request.spots, request.times].map((values) => Float64Array.from(values));
  const points = spots.length * times.length;
  const parameters = setCells(chunk.start, chunk.sets);
  const carried = carriedCells(sets, parameters[0] as Float64Array);
  const { p, q, error, status, extras } = chunk.prices;
  const results = [p, q, error, status, ...request.with.map((name) => extras[name] as Float64Array)];
  for (let from = 0; from < p.length; from += BATCH_ROWS) {
    const to = Math.min(from + BATCH_ROWS, p.length);
    yield [
      ...SET_COLUMNS.map(({ name }, column) =>
        name === 'spot' ? spread(spots, 1, from, to) : spread(parameters[column], points, from, to),
      ),
      spread(times, spots.length, from, to),
      ...results.map((cells) => cells.slice(from, to)),
      ...carried.map((cells) => spread(cells, points, from, to)),
    ];
  }
}

export function describeSurfaces({ spec, sets, grid, request }: SurfacePlan, engine: Engine): Description {
  const { backend, scheme, tol } = engine.report();
  const axis = (name: keyof Grid): AxisInfo => ({ name, kind: 'grid', count: grid[name].count, log: grid[name].log });
  const points = { spot: grid.spot.written, time: grid.time.written };
  return {
    kind: 'surface',
    spec: { ...sets.written, ...points, with: request.with, ...solverSettings({ ...spec, backend, scheme, tol }) },
    axes: [...sets.axes.filter(({ name }) => name !== 'spot'), axis('time'), axis('spot')],
  };
}
