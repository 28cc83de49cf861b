// Checks a request for a sweep and works out its sets and columns, without solving anything.
import { checkSolverOptions } from '../../engine/options.js';
import { EXTRAS, type Extra, type PricedChunk } from '../../engine/types.js';
import type { Batch, Column } from '../../io/table.js';
import { carriedCells, carriedColumns, setCells, setColumns } from '../../sets/columns.js';
import { resolveSpec } from '../../sets/resolve.js';
import { openSets, type SpecSets } from '../../sets/source.js';
import { type SpecOptions, solverSettings } from '../../sets/spec.js';
import { chooseNames, warnOfCarried } from '../options.js';
import { type ShardOptions, shardOf, shardRange, type Work } from '../parts/work.js';

export interface SweepOptions extends SpecOptions, ShardOptions {}

export interface SweepPlan extends Work {
  readonly sets: SpecSets;
  readonly extras: readonly Extra[];
}

const RESULT_COLUMNS: readonly Column[] = [
  { name: 'p', type: 'value' },
  { name: 'q', type: 'value' },
  { name: 'error', type: 'error' },
  { name: 'status', type: 'text' },
];

function chunkBatch(sets: SpecSets, extras: readonly Extra[], chunk: PricedChunk): Batch {
  const cells = setCells(chunk.start, chunk.sets);
  const { p, q, error, status } = chunk.prices;
  const extraCells = extras.map((name) => chunk.prices.extras[name] as Float64Array);
  return [...cells, p, q, error, status, ...extraCells, ...carriedCells(sets, cells[0] as Float64Array)];
}

export async function planSweep(options: SweepOptions): Promise<SweepPlan> {
  const spec = await resolveSpec(options);
  checkSolverOptions(spec);
  const extras = chooseNames('with', spec.with ?? [], EXTRAS);
  const sets = await openSets(spec);
  const range = shardRange(sets.count, spec.shard);
  const own = [...setColumns(sets), ...RESULT_COLUMNS, ...extras.map((name): Column => ({ name, type: 'value' }))];
  const carried = carriedColumns(sets, own);
  warnOfCarried(spec, sets, carried);
  if (spec.time !== undefined) spec.onWarning?.('time is for surface; sweep prices at time 0');
  return {
    spec,
    sets,
    extras,
    ...range,
    columns: [...own, ...carried],
    rowsPerSet: 1,
    chunks: (engine, from) => engine.stream(sets, { with: extras, from, to: range.to }),
    batches: (chunk) => [chunkBatch(sets, extras, chunk)],
    describe: ({ backend, scheme, tol }) => ({
      kind: 'sweep',
      spec: { ...sets.written, with: extras, ...solverSettings({ ...spec, backend, scheme, tol }) },
      axes: sets.axes,
      shard: shardOf(spec),
    }),
  };
}
