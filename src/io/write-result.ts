// How every command writes its result: `checkDestination` before the work, then `writeResult`.
import { existsSync } from 'node:fs';
import { InputError } from '../errors.js';
import { checkRoom, formatOf } from './formats/index.js';
import { lockResult } from './lock.js';
import { type Description, metadataPath } from './metadata.js';
import { checkOutputs, type OverwriteRules } from './paths.js';
import { pause } from './pause.js';
import { checkpointPath, partialPath, ResultFile } from './result-file.js';
import type { Batch, Column } from './table.js';

export interface Destination extends OverwriteRules {
  /** A file, whose ending gives its format. Without it, standard output gets CSV, or a readable table on a terminal. */
  readonly out?: string;
  /** Stops the writing promptly. */
  readonly signal?: AbortSignal;
}

export interface Result {
  readonly columns: readonly Column[];
  readonly batches: Iterable<Batch> | AsyncIterable<Batch>;
  /** Called after the last batch, so that it can include the run's summary. Not called for standard output. */
  describe(): Description;
}

/** Throws an InputError unless the result, and the command's `others` files such as its summary, can be written. */
export function checkDestination(destination: Destination, ...others: (string | undefined)[]): void {
  const { out, inputs } = destination;
  checkOutputs([out, ...others], destination);
  if (out === undefined) return;
  formatOf(out);
  if (/\.(meta|partial)\.json$/i.test(out)) {
    throw new InputError(`cannot write ${out}: that ending is kept for the files beside a result`);
  }
  checkOutputs([...others, metadataPath(out), partialPath(out), checkpointPath(out)], { inputs, force: true });
  checkNotBegun(out, destination);
}

export function checkNotBegun(out: string, { force }: OverwriteRules): void {
  if (!force && existsSync(checkpointPath(out))) {
    throw new InputError(
      `${out} is being written or was left unfinished; add --resume to carry on, or --force to start again`,
    );
  }
}

function print(data: Uint8Array | string): Promise<void> {
  return new Promise((resolve, reject) => process.stdout.write(data, (error) => (error ? reject(error) : resolve())));
}

async function printResult({ columns, batches }: Result): Promise<void> {
  if (process.stdout.isTTY) {
    const { terminalPages } = await import('./formats/terminal.js');
    // Each page first wipes the line on which a progress bar may be.
    for await (const page of terminalPages(columns, batches)) await print(`\r\x1b[K${page}`);
    return;
  }
  const encoder = (await import('./formats/csv.js')).encoder(columns);
  // The header waits for the first rows, so that a run that is refused prints nothing.
  let header: Uint8Array | undefined = encoder.header;
  for await (const batch of batches) {
    if (header) await print(header);
    header = undefined;
    await print(encoder.encode(batch));
  }
  if (header) await print(header);
}

/** Streams a result to its destination. A file appears, with its metadata beside it, only when it is complete. */
export async function writeResult(destination: Destination, result: Result): Promise<void> {
  const { out } = destination;
  if (out === undefined) return printResult(result);
  checkDestination(destination);
  const unlock = lockResult(out);
  let file: ResultFile | undefined;
  try {
    file = await ResultFile.open(out, result.columns);
    for await (const batch of result.batches) {
      checkRoom(out, file.position.rows + batch[0].length, result.columns);
      file.write(batch);
      await pause(destination.signal);
    }
    await file.finish(result.describe(), destination.signal);
  } finally {
    file?.close();
    file?.discard();
    unlock();
  }
}
