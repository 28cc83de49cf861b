// What travels with a result.
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../errors.js';
import { packageVersion } from '../package.js';
import { type RunSummary, storedSummary } from './summary.js';
import type { Column } from './table.js';

export const METADATA_FORMAT = 1;

export type ResultKind = 'sweep' | 'surface' | 'calibration' | 'fit' | 'sensitivity' | 'convergence' | 'bench';

/** A column that the run varies. Axes are listed slowest first. */
export interface AxisInfo {
  readonly name: string;
  /** Its values come from a list or range of its own, one paired with others, the rows of a file, or a sample. */
  readonly kind: 'grid' | 'paired' | 'rows' | 'sample';
  readonly count: number;
  /** Whether the values are spaced, or drawn, evenly in the logarithm. */
  readonly log: boolean;
}

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

/** What a command says about its result. All but `run` must be the same whenever the same work is done. */
export interface Description {
  readonly kind: ResultKind;
  /** The resolved spec: everything that decides the rows, with the defaults filled in. */
  readonly spec: Readonly<Record<string, unknown>>;
  readonly axes: readonly AxisInfo[];
  /** Anything else that the command wants kept with its result, as JSON. */
  readonly details?: Readonly<Record<string, unknown>>;
  /** Only in one shard of a run. */
  readonly shard?: Shard;
  /** The versions of the package that solved the rows, if any of them is not the one that wrote the result. */
  readonly versions?: readonly string[];
  /** Differs from run to run, so it is only in the file beside the result and never in Parquet's own metadata. */
  readonly run?: RunSummary;
}

export interface ResultMetadata extends Description {
  readonly format: typeof METADATA_FORMAT;
  /** The version of the package that wrote the result. */
  readonly liqsweep: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  /** The size of the result's file. Only in the file beside it. */
  readonly bytes?: number;
  /** Only beside arrays: the number that stands for each status, and the size of the table of their sets. */
  readonly statusCodes?: Readonly<Record<string, number>>;
  readonly setsBytes?: number;
}

/** The file beside a result, whatever its format. */
export function metadataPath(result: string): string {
  return `${result}.meta.json`;
}

export function completeMetadata(description: Description, columns: readonly Column[], rows: number): ResultMetadata {
  const { kind, spec, axes, details, shard, run } = description;
  const liqsweep = packageVersion();
  const versions = description.versions?.some((version) => version !== liqsweep) ? description.versions : undefined;
  return { format: METADATA_FORMAT, liqsweep, versions, kind, spec, axes, details, shard, columns, rows, run };
}

export function metadataText(metadata: ResultMetadata): string {
  return `${JSON.stringify(metadata, null, 2)}\n`;
}

/** `origin` names where the text came from, for messages. */
export function parseMetadata(text: string, origin: string): ResultMetadata {
  let metadata: Partial<ResultMetadata> | null;
  try {
    metadata = JSON.parse(text);
  } catch {
    metadata = null;
  }
  if (typeof metadata?.format === 'number' && metadata.format > METADATA_FORMAT) {
    throw new InputError(`${origin} has format ${metadata.format}, which needs a newer liqsweep`);
  }
  // Version 0.1.0 listed no columns or rows beside arrays.
  if (metadata?.statusCodes) metadata = { columns: [], rows: 0, ...metadata };
  if (!metadata?.kind || !metadata.spec || !Array.isArray(metadata.columns) || !Array.isArray(metadata.axes)) {
    throw new InputError(`${origin} does not hold the metadata of a liqsweep result`);
  }
  return { ...metadata, ...(metadata.run && { run: storedSummary(metadata.run) }) } as ResultMetadata;
}

/** Reads the file beside a result, if there is one. */
export function readMetadata(result: string): ResultMetadata | undefined {
  const path = metadataPath(result);
  return existsSync(path) ? parseMetadata(readFileSync(path, 'utf8'), path) : undefined;
}
