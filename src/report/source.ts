import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { EXTRAS } from '../engine/types.js';
import { InputError } from '../errors.js';
import type { ResultMetadata } from '../io/metadata.js';
import { readResult } from '../io/read-result.js';
import type { Column } from '../io/table.js';
import { isNumericParameter } from '../model/parameters.js';
import { type Cell, evenlySpaced, type Field, type FitSummary, type ReportKind, type Run } from './data.js';
import { formatCount, shorten } from './labels.js';

/** A result as a report reads it. */
export interface Source {
  readonly kind: ReportKind;
  readonly name: string;
  readonly columns: readonly Pick<Field, 'name' | 'role' | 'log'>[];
  readonly run?: Run;
  readonly fits: readonly FitSummary[];
  readonly notes: readonly string[];
  /** Visits every row in order, with one array that is filled again each time. */
  scan(visit: (cells: readonly Cell[]) => void): Promise<void>;
}

const MOST_COLUMNS = 64;
const LONGEST_TEXT = 200;
const MOST_SCAN_POINTS = 8192;

/** The columns that each kind of result cannot be drawn without. The first kind that fits is taken. */
const SIGNATURES: readonly (readonly [ReportKind, ...string[]])[] = [
  ['surface', 'p', 'q', 'index', 'spot', 'time'],
  ['sweep', 'p', 'q'],
  ['calibration', 'strike', 'maturity', 'sigma', 'gamma', 'model_bid', 'model_ask'],
  ['sensitivity', 'output', 'parameter', 'S1', 'ST'],
  ['sensitivity', 'output', 'parameter', 'mu_star', 'sigma'],
  ['landscape', 'loss'],
];

const COMPUTED = new Set<string>(['p', 'q', 'error', 'loss', ...EXTRAS]);

function kindOf(path: string, columns: readonly Column[], metadata?: ResultMetadata): ReportKind {
  const has = (name: string) => columns.some((column) => column.name === name);
  // A sweep may carry through a column that is called `time`.
  const timed = metadata
    ? metadata.kind !== 'sweep'
    : columns.some(({ name, type }) => name === 'time' && type !== 'text');
  const kind = SIGNATURES.find(([kind, ...names]) => names.every(has) && (kind !== 'surface' || timed))?.[0];
  if (!kind) {
    const found = shorten(columns.map(({ name }) => name).join(', '), 200);
    throw new InputError(
      `${path} is not a result of sweep, surface, calibrate, sensitivity or converge: its columns are ${found}`,
    );
  }
  const spoilt = columns.find(
    ({ name, type }) => type === 'text' && (isNumericParameter(name) || name === 'p' || name === 'q'),
  );
  if (spoilt) throw new InputError(`${path}: the column ${spoilt.name} holds text where a result has numbers`);
  return kind;
}

function roleOf({ name, type }: Column): Field['role'] {
  const computed = type === 'value' || type === 'error' || (type !== 'text' && COMPUTED.has(name));
  return computed || name === 'status' ? 'value' : 'input';
}

function notesOn(path: string, dropped: number, metadata?: ResultMetadata): string[] {
  const changed = metadata?.bytes !== undefined && metadata.bytes !== statSync(path).size;
  const shard = metadata?.shard;
  return [
    changed && 'This file has changed since it was written. The backend and verification are those of the original.',
    shard && `This is shard ${shard.index} of ${shard.count}, counted from 0, and not the whole sweep.`,
    dropped > 0 && `The page leaves out the last ${formatCount(dropped, 'carried-through column')}.`,
  ].filter((note) => typeof note === 'string');
}

function runOf({ run }: ResultMetadata): Run | undefined {
  if (!run) return undefined;
  const { backend, adapter, scheme, tol, verified, maxDeviation, mismatches } = run;
  return { backend, adapter, scheme, tol, verified, maxDeviation, mismatches: mismatches.length };
}

function fitsOf(metadata?: ResultMetadata): FitSummary[] {
  const fits = (metadata?.details?.fits ?? []) as readonly FitSummary[];
  return fits.map((fit) => ({ ...fit, scan: evenlySpaced(fit.scan, Math.ceil(MOST_SCAN_POINTS / fits.length)) }));
}

function cellOf(stored: number | string, name: string): Cell {
  if (typeof stored === 'number') return Number.isFinite(stored) ? stored : null;
  return stored.length > LONGEST_TEXT && name !== 'payoff' ? shorten(stored, LONGEST_TEXT) : stored || null;
}

/** Opens a result, whose kind is told by its columns. Prices gain the column `p-q`. */
export async function openSource(path: string, name = basename(path)): Promise<Source> {
  const { columns, metadata, batches } = await readResult(path);
  const kind = kindOf(path, columns, metadata);
  const spare = columns.filter((column) => roleOf(column) === 'input').slice(MOST_COLUMNS);
  const kept = columns.filter((column) => !spare.includes(column));
  const positions = kept.map((column) => columns.indexOf(column));
  const [p, q, gap] = ['p', 'q', 'p-q'].map((name) => kept.findIndex((column) => column.name === name));
  const derived: Column[] = p >= 0 && q >= 0 && gap < 0 ? [{ name: 'p-q', type: 'value' }] : [];
  return {
    kind,
    name,
    columns: [...kept, ...derived].map((column) => ({
      name: column.name,
      role: roleOf(column),
      log: metadata?.axes.some((axis) => axis.name === column.name && axis.log),
    })),
    run: metadata && runOf(metadata),
    fits: fitsOf(metadata),
    notes: notesOn(path, spare.length, metadata),
    async scan(visit) {
      const cells: Cell[] = [];
      for await (const batch of batches()) {
        for (let row = 0; row < batch[0].length; row++) {
          for (let i = 0; i < kept.length; i++) cells[i] = cellOf(batch[positions[i]][row], kept[i].name);
          if (derived.length > 0)
            cells[kept.length] = cellOf(Number(cells[p] ?? Number.NaN) - Number(cells[q] ?? Number.NaN), '');
          visit(cells);
        }
      }
    },
  };
}
