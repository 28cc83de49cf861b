import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../errors.js';

const FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
  ENAMETOOLONG: 'the name is too long',
};

/** A file system error in plain words. */
export function describeFault(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return FAULTS[code ?? ''] ?? message;
}

/** Whether the path is a pipe, or a device such as /dev/stdout, even one that is redirected to a file. */
export function isDevice(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isDirectory() && (!stats.isFile() || /^\/(dev(?!\/shm\/)|proc)\//.test(path));
}

/** The same for all names of one file, whether or not it exists yet. */
function identity(path: string): string {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats ? `${stats.dev}:${stats.ino}` : join(realpathSync(dirname(path)), basename(path));
}

export interface OverwriteRules {
  /** Allows existing files to be replaced, unless they are inputs. */
  readonly force?: boolean;
  /** The files that the command reads. */
  readonly inputs?: readonly (string | undefined)[];
}

/**
 * Call before the work. Throws an InputError unless every given path can be written, is named once, is not an input,
 * and is either new or forced. Devices such as /dev/stdout pass.
 */
export function checkOutputs(paths: readonly (string | undefined)[], { force, inputs = [] }: OverwriteRules): void {
  const read = inputs.flatMap((input) => (input && existsSync(input) ? [identity(input)] : []));
  const written: string[] = [];
  for (const path of paths) {
    if (path === undefined) continue;
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory() || path.endsWith('/')) throw new Error(FAULTS.EISDIR);
      if (isDevice(path)) continue;
      if (!existsSync(dirname(path))) throw new Error(`there is no folder ${dirname(path)}`);
      accessSync(dirname(path), constants.W_OK);
      if (read.includes(identity(path))) throw new Error('it is an input of this command');
      if (written.includes(identity(path))) throw new Error('it is named for two outputs');
      if (stats?.isFile() && !force) throw new Error('it exists; add --force to overwrite it');
      if (stats) accessSync(path, constants.W_OK);
      written.push(identity(path));
    } catch (error) {
      throw new InputError(`cannot write ${path}: ${describeFault(error)}`);
    }
  }
}
