// Checks a request for a sweep and works out its sets and columns, without solving anything.
import { checkSolverOptions } from '../../engine/options.js';
import { type Engine, EXTRAS, type Extra, type PricedChunk } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import type { Description, Shard } from '../../io/metadata.js';
import type { Batch, Column } from '../../io/table.js';
import { carriedCells, carriedColumns, SET_COLUMNS, setCells } from '../../sets/columns.js';
import { resolveSpec } from '../../sets/resolve.js';
import { openSets, type SpecSets } from '../../sets/source.js';
import { type Resolved, type SpecOptions, solverSettings } from '../../sets/spec.js';
import { chooseNames } from '../options.js';

const MAX_SHARDS = 100_000;

export interface SweepOptions extends SpecOptions {
  /** Solves only this one of `count` consecutive ranges of indexes. */
  readonly shard?: Shard;
}

export interface SweepPlan {
  readonly spec: Resolved<SweepOptions>;
  readonly sets: SpecSets;
  readonly extras: readonly Extra[];
  readonly columns: readonly Column[];
  /** The first index to solve, and the one after the last. */
  readonly from: number;
  readonly to: number;
}

const RESULT_COLUMNS: readonly Column[] = [
  { name: 'p', type: 'value' },
  { name: 'q', type: 'value' },
  { name: 'error', type: 'error' },
  { name: 'status', type: 'text' },
];

/** Shards differ in size by at most one set. */
function shardRange(sets: number, { index, count }: Shard = { index: 0, count: 1 }): { from: number; to: number } {
  if (!(Number.isInteger(index) && Number.isInteger(count) && index >= 0 && index < count && count <= MAX_SHARDS)) {
    throw new InputError(
      `shard must be I/N with I from 0 to N - 1 and N from 1 to ${MAX_SHARDS}, not ${index}/${count}`,
    );
  }
  const start = (shard: number) => shard * Math.floor(sets / count) + Math.min(shard, sets % count);
  return { from: start(index), to: start(index + 1) };
}

function describeCarried(sets: SpecSets, carried: readonly Column[]): string {
  const names = carried.map(({ name }, column) => {
    const given = sets.file?.carried[column].name;
    return given === name ? name : `${given} (as ${name})`;
  });
  return `columns that are not parameters are carried into the output: ${names.join(', ')}`;
}

export async function planSweep(options: SweepOptions): Promise<SweepPlan> {
  const spec = await resolveSpec(options);
  checkSolverOptions(spec);
  const extras = chooseNames('with', spec.with ?? [], EXTRAS);
  const sets = await openSets(spec);
  const range = shardRange(sets.count, spec.shard);
  const own = [...SET_COLUMNS, ...RESULT_COLUMNS, ...extras.map((name): Column => ({ name, type: 'value' }))];
  const carried = carriedColumns(sets, own);
  if (carried.length > 0) spec.onWarning?.(describeCarried(sets, carried));
  if (spec.time !== undefined) spec.onWarning?.('time is for surface; sweep prices at time 0');
  return { spec, sets, extras, columns: [...own, ...carried], ...range };
}

/** The rows of a chunk, in the plan's columns. */
export function chunkBatch({ sets, extras }: SweepPlan, chunk: PricedChunk): Batch {
  const cells = setCells(chunk.start, chunk.sets);
  const { p, q, error, status } = chunk.prices;
  const extraCells = extras.map((name) => chunk.prices.extras[name] as Float64Array);
  return [...cells, p, q, error, status, ...extraCells, ...carriedCells(sets, cells[0] as Float64Array)];
}

/** Everything that decides the bytes of the result. */
export function describeSweep({ spec, sets, extras }: SweepPlan, engine: Engine): Description {
  const { backend, scheme, tol } = engine.report();
  return {
    kind: 'sweep',
    spec: { ...sets.written, with: extras, ...solverSettings({ ...spec, backend, scheme, tol }) },
    axes: sets.axes,
    shard: spec.shard && { index: spec.shard.index, count: spec.shard.count },
  };
}
