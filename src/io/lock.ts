// Keeps two runs from writing one result. A lock left by a run that was killed is taken over.
import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { InputError } from '../errors.js';
import { describeFault } from './paths.js';

const HEARTBEAT_MS = 5000;
/** A run on another machine counts as dead once its lock has not been touched for this long. */
const SILENCE_MS = 60_000;
/** A lock is empty for a moment after it is made, and for good if its run died just then. */
const EMPTY_MS = 1000;

const held = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A process that was killed still answers until its parent has collected it.
    return !(existsSync(`/proc/${pid}/stat`) && /\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Names the live run that holds the lock, if there is one. */
function holder(path: string, hasWaited = false): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const silence = Date.now() - stats.mtimeMs;
  const [, pid, host] = /^(\d+) (.*)\n/.exec(readFileSync(path, 'utf8')) ?? [];
  if (!pid) {
    if (hasWaited || silence >= EMPTY_MS) return undefined;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_MS - Math.max(silence, 0));
    return holder(path, true);
  }
  const isOurs = Number(pid) === process.pid;
  const isAlive = host !== hostname() ? silence < SILENCE_MS : isOurs ? held.has(path) : isRunning(Number(pid));
  return isAlive ? `process ${pid} on ${host}` : undefined;
}

/** Claims the right to write `result`, and returns the function that gives it up. */
export function lockResult(result: string): () => void {
  const path = resolve(`${result}.lock`);
  try {
    const rival = holder(path);
    if (rival) throw new Error(`${rival} is writing it; if that is not so, delete ${result}.lock`);
    if (existsSync(path)) rmSync(path, { force: true });
    writeFileSync(path, `${process.pid} ${hostname()}\n`, { flag: 'wx' });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOSPC' || code === 'EDQUOT' || code === 'EFBIG') rmSync(path, { force: true });
    throw new InputError(
      `cannot write ${result}: ${code === 'EEXIST' ? 'another run is writing it' : describeFault(error)}`,
    );
  }
  held.add(path);
  const heartbeat = setInterval(
    () => existsSync(path) && utimesSync(path, new Date(), new Date()),
    HEARTBEAT_MS,
  ).unref();
  return () => {
    clearInterval(heartbeat);
    held.delete(path);
    rmSync(path, { force: true });
  };
}
