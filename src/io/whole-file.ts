// Every file that the product writes takes its name here, and only once it is whole.
import {
  chmodSync,
  closeSync,
  fdatasyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { describeFault, isDevice } from './paths.js';

export function writeFault(path: string, cause: unknown): Error {
  return new Error(`cannot write ${path}: ${describeFault(cause)}`, { cause });
}

/** Runs calls of the file system on behalf of `path`. If they fail, the error names that file and the cause. */
export function writing<T>(path: string, calls: () => T): T {
  try {
    return calls();
  } catch (cause) {
    throw writeFault(path, cause);
  }
}

/** A whole file that waits, as `draft`, to become `path`. */
export interface Draft {
  readonly path: string;
  readonly draft: string;
}

/** The file that a name stands for, so that a symbolic link is written through and not replaced. */
function targetOf(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : path;
}

/** The drafts of files that belong together. Call `discard` at the end, whether or not they were published. */
export class Drafts implements Iterable<Draft> {
  private readonly drafts: Draft[] = [];

  /** Starts the draft of `path`, in its folder, and returns the draft's name. */
  add(path: string, content: string | Uint8Array = ''): string {
    return writing(path, () => {
      const draft = `${targetOf(path)}.partial.new`;
      this.drafts.push({ path, draft });
      writeFileSync(draft, content);
      return draft;
    });
  }

  /** Writes the draft of `path` piece by piece, and returns its size. */
  async stream(path: string, pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<number> {
    const draft = this.add(path);
    const file = writing(path, () => openSync(draft, 'a'));
    try {
      for await (const piece of pieces) writing(path, () => writeFileSync(file, piece));
      return statSync(draft).size;
    } finally {
      writing(path, () => closeSync(file));
    }
  }

  discard(): void {
    for (const { draft } of this.drafts) rmSync(draft, { force: true });
  }

  [Symbol.iterator](): Iterator<Draft> {
    return this.drafts.values();
  }
}

/** A draft that replaces a file gets its permissions, and reaches the disk first, so that a power cut spares one. */
function prepare({ path, draft }: Draft, isDurable: boolean): void {
  const earlier = statSync(path, { throwIfNoEntry: false });
  if (!earlier || !isDurable) return;
  const file = openSync(draft, 'r+');
  try {
    fdatasyncSync(file);
  } finally {
    closeSync(file);
  }
  if (earlier.mode !== statSync(draft).mode) chmodSync(draft, earlier.mode);
}

/** Gives drafts their names, in order. All that could fail for want of space comes before the first is named. */
export function publish(drafts: readonly Draft[], isDurable = true): void {
  for (const each of drafts) writing(each.path, () => prepare(each, isDurable));
  for (const { path, draft } of drafts) writing(path, () => renameSync(draft, targetOf(path)));
}

/**
 * Writes a file so that a reader finds all of the old content or all of the new, whatever happens meanwhile. Devices
 * and pipes are written directly.
 */
export function writeWhole(path: string, content: string | Uint8Array, isDurable = true): void {
  if (writing(path, () => isDevice(path))) {
    writing(path, () => writeFileSync(path, content));
    return;
  }
  const drafts = new Drafts();
  try {
    drafts.add(path, content);
    publish([...drafts], isDurable);
  } finally {
    drafts.discard();
  }
}
