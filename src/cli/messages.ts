// What a run says on standard error.
import type { RunSummary } from '../io/summary.js';
import { writeWhole } from '../io/whole-file.js';

/** Prints a line, over the progress bar if there is one. */
export function say(message: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${message}\n`);
}

/** For the library's `onWarning`. */
export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** "1 set", "65,536 sets". Intl would add tens of milliseconds to start-up. */
export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

function describeRun({ sets, seconds, backend, adapter, refined, verified, maxDeviation }: RunSummary): string {
  const elsewhere = refined > 0 ? `, ${refined} finished on another backend` : '';
  const verification =
    verified > 0
      ? `${verified} verified against the reference, largest deviation ${maxDeviation.toExponential(1)} of scale`
      : 'none verified';
  return `${counted(sets, 'set')} in ${seconds.toFixed(2)} s on ${backend} (${adapter})${elsewhere}; ${verification}`;
}

/**
 * Ends a command that solved: says what ran and what verification found, writes the summary to `path`, and sets exit
 * code 3 after a mismatch or a status that is not among the `acceptable` ones.
 */
export function concludeRun(summary: RunSummary, path?: string, acceptable: readonly string[] = ['ok']): void {
  say(describeRun(summary));
  for (const { index, set, deviation } of summary.mismatches) {
    const flags = Object.entries(set).map(([name, value]) => `--${name} ${value}`);
    say(`mismatch: set ${index} is ${deviation.toExponential(1)} of scale from the reference: ${flags.join(' ')}`);
  }
  const statuses = Object.entries(summary.statuses);
  if (statuses.some(([status]) => status !== 'ok')) {
    say(`rows: ${statuses.map(([status, count]) => `${count} ${status}`).join(', ')}`);
  }
  if (path) writeWhole(path, `${JSON.stringify(summary, null, 2)}\n`);
  if (summary.mismatches.length > 0 || statuses.some(([status]) => !acceptable.includes(status))) process.exitCode = 3;
}
