// What a run leaves on disk so that the same command can carry on after it is stopped.
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { readMetadata } from '../../io/metadata.js';
import { checkpointPath, type Position } from '../../io/result-file.js';
import { type RunSummary, storedSummary } from '../../io/summary.js';
import { writeWhole } from '../../io/whole-file.js';
import { isOptionalParameter } from '../../model/parameters.js';
import { difference, type Identity } from './identity.js';
import type { Store } from './store.js';

/** Format 1 had no columns, versions or warnings, and its spool had only frames of version 1. */
const CHECKPOINT_FORMAT = 2;

export interface Checkpoint {
  readonly identity: Identity;
  /** The part of the unfinished result that is good. */
  readonly position: Position;
  /** The summary of the rows in that part. */
  readonly run: RunSummary;
}

export function saveCheckpoint(out: string, checkpoint: Checkpoint, isDurable: boolean): void {
  writeWhole(checkpointPath(out), JSON.stringify({ format: CHECKPOINT_FORMAT, ...checkpoint }), isDurable);
}

function readJson(path: string) {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
}

/** Work that recorded no columns has those of today, but for the parameters that came after it. */
function withColumns(stored: Identity, wanted: Identity): Identity {
  if (stored.columns?.length > 0) return stored;
  const price = wanted.columns.findIndex(({ name }) => name === 'p');
  return { ...stored, columns: wanted.columns.filter(({ name }, i) => i > price || !isOptionalParameter(name)) };
}

function loadCheckpoint(out: string, wanted: Identity): Checkpoint | undefined {
  const { format, identity, position, run } = readJson(checkpointPath(out)) ?? {};
  if (format > CHECKPOINT_FORMAT) {
    throw new InputError(`cannot resume ${out}: its checkpoint has format ${format}, which needs a newer liqsweep`);
  }
  if (!(format >= 1 && identity?.spec && run?.statuses && position?.bytes >= 0 && position.rows >= 0)) return undefined;
  return { identity: withColumns(identity, wanted), position, run: storedSummary(run) };
}

/** The summary of the finished result if it is this very work, or else why it cannot be taken for it. */
function finishedRun(store: Store, identity: Identity): RunSummary | string {
  const metadata = readMetadata(store.out);
  if (!metadata?.run) return 'it has no metadata beside it';
  const change = difference(withColumns(metadata, identity), identity);
  if (change) return `it is the result of another spec: ${change}`;
  return store.isIntact(metadata) ? metadata.run : 'it has changed since it was written';
}

export type EarlierWork =
  | { readonly state: 'none' | 'damaged' }
  | { readonly state: 'unfinished'; readonly checkpoint: Checkpoint }
  | { readonly state: 'finished'; readonly run: RunSummary };

/** Finds what --resume has to go on, and refuses what belongs to other work. The caller holds the result's lock. */
export function findEarlierWork(store: Store, identity: Identity, force?: boolean): EarlierWork {
  const { out } = store;
  const checkpoint = loadCheckpoint(out, identity);
  const change = checkpoint && difference(checkpoint.identity, identity);
  if (change) {
    throw new InputError(
      `cannot resume ${out}: it was begun with another spec: ${change}; to start again, give --force without --resume`,
    );
  }
  const finished = existsSync(out) ? finishedRun(store, identity) : undefined;
  if (typeof finished === 'string' && !force)
    throw new InputError(`cannot resume ${out}: ${finished}; add --force to overwrite it`);
  if (checkpoint && store.reaches(checkpoint.position)) return { state: 'unfinished', checkpoint };
  if (typeof finished === 'object') return { state: 'finished', run: finished };
  return { state: existsSync(checkpointPath(out)) ? 'damaged' : 'none' };
}
