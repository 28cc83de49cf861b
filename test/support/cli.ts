// Drives the built command in a folder of its own.
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BINARY = join(ROOT, 'dist/cli/main.js');

/** Rows keyed by column name, with numbers as numbers and empty cells as null. */
export function parseCsv(text: string) {
  return Papa.parse(text, { header: true, delimiter: ',', dynamicTyping: true, skipEmptyLines: true }).data;
}

/** A command line is split at spaces; give an array for arguments that hold any. */
const split = (line: string | string[]) => (typeof line === 'string' ? line.split(' ').filter(Boolean) : line);

/** Call inside a test. Makes a temporary folder holding `files`, which is removed when the test ends. */
export function workspace(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  const write = (name: string, content: string | Uint8Array) => writeFileSync(path(name), content);
  const text = (name: string) => readFileSync(path(name), 'utf8');
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    path,
    write,
    text,
    bytes: (name: string) => readFileSync(path(name)),
    json: (name: string) => JSON.parse(text(name)),
    csv: (name: string) => parseCsv(text(name)),
    list: () => readdirSync(folder).sort(),
    /** Runs liqsweep to its end. */
    run(line: string | string[], env: Record<string, string> = {}) {
      const options = { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28, env: { ...process.env, ...env } } as const;
      const { status, stdout, stderr } = spawnSync(process.execPath, [BINARY, ...split(line)], options);
      return { code: status, stdout, stderr };
    },
    /** Starts liqsweep and returns the process. */
    start(line: string | string[]) {
      const child = spawn(process.execPath, [BINARY, ...split(line)], { cwd: folder });
      onTestFinished(() => void child.kill('SIGKILL'));
      return child;
    },
  };
}
