import { createReadStream, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { text } from 'node:stream/consumers';
import { ownMeshOf } from '../engine/options.js';
import { InputError } from '../errors.js';
import type { ResultMetadata } from '../io/metadata.js';
import { pause } from '../io/pause.js';
import { readResult } from '../io/read-result.js';
import type { Column } from '../io/table.js';
import type { TableOptions } from '../io/tables/options.js';
import { PARAMETER_NAMES } from '../model/parameters.js';
import { isArrayPath } from '../studies/surface/arrays.js';
import { readArrays } from './arrays.js';
import { findLayout, holdsNumbers, notAResult, roleOf } from './columns.js';
import { type Cell, evenlySpaced, type Field, type FitSummary, type ReportKind, type Row, type Run } from './data.js';
import { effectColumns } from './effects.js';
import { formatCount, shorten } from './labels.js';
import { type Rows, readSavedCsv } from './saved-csv.js';

/** A result as a report reads it. */
export interface Source {
  readonly kind: ReportKind;
  readonly name: string;
  readonly columns: readonly Pick<Field, 'name' | 'role' | 'log'>[];
  readonly run?: Run;
  readonly settings: Row;
  readonly fits: readonly FitSummary[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
  /** Visits every row in order, with one array that is filled again each time. */
  scan(visit: (cells: readonly Cell[]) => void): Promise<void>;
}

type SourceOptions = TableOptions & { readonly title?: string; readonly signal?: AbortSignal };

const MOST_COLUMNS = 64;
const LONGEST_TEXT = 200;
const LONGEST_WARNING = 1000;
/** A spreadsheet may have changed the case of these words. */
const WORDED = ['payoff', 'side', 'exercise'];
const OWN_WORD = /^((digital-)?(call|put)|buyer|writer|european|american)$/i;

const MOST_SCAN_POINTS = 8192;
/** A larger CSV file is streamed, if it starts as our own do. */
const LARGE_CSV_BYTES = 20e6;

function notesOn(path: string, dropped: number, metadata?: ResultMetadata): string[] {
  const changed = metadata?.bytes !== undefined && metadata.bytes !== statSync(path).size;
  const shard = metadata?.shard;
  return [
    changed && 'This file has changed since it was written. The backend and verification are those of the original.',
    shard && `This is shard ${shard.index} of ${shard.count}, counted from 0, and not the whole result.`,
    dropped > 0 && `The page leaves out the last ${formatCount(dropped, 'carried-through column')}.`,
  ].filter((note) => typeof note === 'string');
}

function runOf({ run, kind, spec }: ResultMetadata): Run | undefined {
  if (!run) return undefined;
  const { backend, adapter, scheme, tol, verified, maxDeviation, mismatches } = run;
  const ownMesh = kind === 'convergence' || ownMeshOf(spec) !== undefined;
  return {
    backend,
    adapter,
    scheme,
    tol: ownMesh ? undefined : tol,
    verified,
    maxDeviation,
    mismatches: mismatches.length,
  };
}

function fitsOf(metadata?: ResultMetadata): FitSummary[] {
  const fits = (metadata?.details?.fits ?? []) as readonly FitSummary[];
  return fits.map((fit) => ({ ...fit, scan: evenlySpaced(fit.scan, Math.ceil(MOST_SCAN_POINTS / fits.length)) }));
}

function cellOf(stored: number | string, name: string): Cell {
  if (typeof stored === 'number') return Number.isFinite(stored) ? stored : null;
  if (name === 'status') return stored.toLowerCase().slice(0, LONGEST_TEXT) || 'missing';
  if (WORDED.includes(name) && OWN_WORD.test(stored)) return stored.toLowerCase();
  return stored.length > LONGEST_TEXT && name !== 'payoff' && name !== 'exdiv'
    ? shorten(stored, LONGEST_TEXT)
    : stored || null;
}

/** The parameters of a study, which are in its spec and not among its columns. */
function settingsOf(kind: ReportKind, metadata?: ResultMetadata): Row {
  const spec = kind === 'sensitivity' || kind === 'convergence' ? (metadata?.spec ?? {}) : {};
  const cell = (value: unknown) => (Number.isNaN(Number(value)) ? String(value) : Number(value));
  return Object.fromEntries(PARAMETER_NAMES.filter((name) => name in spec).map((name) => [name, cell(spec[name])]));
}

async function mayBeResaved(path: string): Promise<boolean> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || !/^\.(csv|tsv|txt)$/i.test(extname(path))) return false;
  if (stats.size <= LARGE_CSV_BYTES) return true;
  return !/^index,sigma,[^\r\n]*\n\d+,\d/.test(await text(createReadStream(path, { end: 65_535 })));
}

async function openRows(path: string, options: SourceOptions): Promise<Rows> {
  if (await mayBeResaved(path)) return readSavedCsv(path, options);
  const { columns, metadata, batches } = await (isArrayPath(path) ? readArrays(path) : readResult(path));
  return {
    columns,
    metadata,
    async each(visit) {
      for await (const batch of batches()) {
        for (let row = 0; row < batch[0].length; row++) visit((column) => batch[column][row]);
        await pause(options.signal);
      }
    },
  };
}

/** Opens a result, whose kind is told by its columns. Prices gain the columns of the liquidity effect. */
export async function openSource(path: string, options: SourceOptions): Promise<Source> {
  const { columns, metadata, each } = await openRows(path, options);
  const names = columns.map(({ name }) => name);
  const layout = findLayout(names, metadata);
  if (!layout) throw notAResult(path, names);
  const spoilt = columns.find(({ name, type }) => type === 'text' && holdsNumbers(layout, name));
  if (spoilt) throw new InputError(`${path}: the column ${spoilt.name} holds text where a result has numbers`);

  const spare = columns.filter((column) => roleOf(layout, column) === 'input').slice(MOST_COLUMNS);
  const kept = columns.filter((column) => !spare.includes(column));
  const positions = kept.map((column) => columns.indexOf(column));
  const effects = effectColumns(kept.map(({ name }) => name));
  const field = (column: Column) => ({
    name: column.name,
    role: roleOf(layout, column),
    log: metadata?.axes.some((axis) => axis.name === column.name && axis.log),
  });
  const cells: Cell[] = [];
  return {
    kind: layout.kind,
    name: options.title ?? basename(path),
    columns: [...kept.map(field), ...effects.map(({ name }) => ({ name, role: 'value' }) as const)],
    run: metadata && runOf(metadata),
    settings: settingsOf(layout.kind, metadata),
    fits: fitsOf(metadata),
    warnings: (metadata?.run?.warnings ?? []).map((warning) => shorten(String(warning), LONGEST_WARNING)),
    notes: notesOn(path, spare.length, metadata),
    async scan(visit) {
      await pause(options.signal);
      await each((cellAt) => {
        for (let i = 0; i < kept.length; i++) cells[i] = cellOf(cellAt(positions[i]), kept[i].name);
        for (let i = 0; i < effects.length; i++) cells[kept.length + i] = cellOf(effects[i].of(cells), '');
        visit(cells);
      });
    },
  };
}
