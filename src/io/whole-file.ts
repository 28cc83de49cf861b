// Every file that the product writes takes its name here, and only once it is whole.
import {
  chmodSync,
  closeSync,
  existsSync,
  fdatasyncSync,
  lstatSync,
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

/** The drafts of files that belong together. Call `discard` at the end, whether or not they were published. */
export class Drafts implements Iterable<Draft> {
  private readonly drafts: Draft[] = [];

  /** Starts the draft of `path`, in its folder, and returns the draft's name. */
  add(path: string, content: string | Uint8Array = ''): string {
    return writing(path, () => {
      const draft = `${path}.partial.new`;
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

function sync(path: string): void {
  const file = openSync(path, 'r+');
  try {
    fdatasyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** A draft gets the permissions of the file that it replaces. */
function prepare({ path, draft }: Draft, isDurable: boolean): void {
  if (isDurable) sync(draft);
  const earlier = statSync(path, { throwIfNoEntry: false });
  if (earlier?.isFile() && earlier.mode !== statSync(draft).mode) chmodSync(draft, earlier.mode);
}

/**
 * Gives drafts their names, in order. All that could fail for want of space comes before `clear` and the first name.
 * Durable drafts reach the disk first, so that a power cut cannot leave a name with nothing behind it.
 */
export function publish(drafts: readonly Draft[], isDurable: boolean, clear?: () => void): void {
  for (const each of drafts) writing(each.path, () => prepare(each, isDurable));
  clear?.();
  for (const { path, draft } of drafts) writing(path, () => renameSync(draft, path));
}

/**
 * Writes a file so that a reader finds all of the old content or all of the new, whatever happens meanwhile. A symbolic
 * link is written through, and a device or a pipe directly.
 */
export function writeWhole(path: string, content: string | Uint8Array, isDurable = existsSync(path)): void {
  if (writing(path, () => isDevice(path))) {
    writing(path, () => writeFileSync(path, content));
    return;
  }
  const isLink = existsSync(path) && lstatSync(path).isSymbolicLink();
  const drafts = new Drafts();
  try {
    drafts.add(isLink ? realpathSync(path) : path, content);
    publish([...drafts], isDurable);
  } finally {
    drafts.discard();
  }
}
