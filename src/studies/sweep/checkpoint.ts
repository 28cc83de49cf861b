// What a sweep leaves on disk so that the same command can carry on after it is stopped.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { InputError } from '../../errors.js';
import { readMetadata } from '../../io/metadata.js';
import { checkpointPath, type Position, partialPath } from '../../io/result-file.js';
import { type RunSummary, storedSummary } from '../../io/summary.js';
import { writeWhole } from '../../io/whole-file.js';
import { difference, type Identity } from './identity.js';

const CHECKPOINT_FORMAT = 1;

export interface Checkpoint {
  readonly identity: Identity;
  /** The part of the partial file that is good. */
  readonly position: Position;
  /** The summary of the rows in that part. */
  readonly run: RunSummary;
}

export function saveCheckpoint(out: string, checkpoint: Checkpoint): void {
  writeWhole(checkpointPath(out), JSON.stringify({ format: CHECKPOINT_FORMAT, ...checkpoint }));
}

function loadCheckpoint(out: string): Checkpoint | undefined {
  try {
    const stored = JSON.parse(readFileSync(checkpointPath(out), 'utf8'));
    return stored.format === CHECKPOINT_FORMAT && stored.position.bytes >= 0
      ? { ...stored, run: storedSummary(stored.run) }
      : undefined;
  } catch {
    return undefined;
  }
}

function sizeOf(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.size;
}

/** The summary of the finished result if it is this very work, or else why it cannot be taken for it. */
function finishedRun(out: string, identity: Identity): RunSummary | string {
  const metadata = readMetadata(out);
  if (!metadata?.run) return 'it has no metadata beside it';
  if (metadata.bytes !== sizeOf(out)) return 'it has changed since it was written';
  const change = difference(metadata, identity);
  return change ? `it is the result of another spec: ${change}` : metadata.run;
}

export type EarlierWork =
  | { readonly state: 'none' }
  | { readonly state: 'unfinished'; readonly checkpoint: Checkpoint }
  | { readonly state: 'finished'; readonly run: RunSummary };

/** Finds what --resume has to go on, and refuses what belongs to other work. The caller holds the result's lock. */
export function findEarlierWork(
  out: string,
  identity: Identity,
  { force, onWarning }: { readonly force?: boolean; readonly onWarning?: (message: string) => void },
): EarlierWork {
  const checkpoint = loadCheckpoint(out);
  const change = checkpoint && difference(checkpoint.identity, identity);
  if (change) {
    throw new InputError(
      `cannot resume ${out}: it was begun with another spec: ${change}; to start again, give --force without --resume`,
    );
  }
  const finished = existsSync(out) ? finishedRun(out, identity) : undefined;
  if (typeof finished === 'string' && !force)
    throw new InputError(`cannot resume ${out}: ${finished}; add --force to overwrite it`);
  if (checkpoint && (sizeOf(partialPath(out)) ?? -1) >= checkpoint.position.bytes)
    return { state: 'unfinished', checkpoint };
  if (typeof finished === 'object') return { state: 'finished', run: finished };
  if (existsSync(checkpointPath(out))) onWarning?.(`what was left of ${out} is damaged, so the sweep starts again`);
  return { state: 'none' };
}
