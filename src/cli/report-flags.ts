// --report and --plot, for the commands that solve.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { checkOutputs } from '../io/paths.js';
import { writeResult } from '../io/write-result.js';
import { checkReport, report } from '../report/report.js';
import { type OutputFlags, pathFlag } from './flags.js';
import { say } from './messages.js';

export interface ReportFlags extends OutputFlags {
  readonly report?: string;
  readonly plot?: string;
  readonly resume?: boolean;
}

export function addReportFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('--report <file>', 'also draw the result as a self-contained .html page', pathFlag)
    .option('--plot <file>', 'also write its main chart to an .svg file', pathFlag)
    .optionsGroup('Options:');
}

async function draw(result: string, { report: page, plot }: ReportFlags, title?: string): Promise<void> {
  await report(result, { page, plot, title, force: true }).catch((cause) => {
    // Exit code 2 would say that nothing was written.
    throw new Error(`the result is complete, but it could not be drawn: ${cause.message}`, { cause });
  });
  say(`wrote ${[page, plot].filter(Boolean).join(' and ')}`);
}

async function print(result: string): Promise<void> {
  const { columns, batches } = await (await import('../io/read-result.js')).readResult(result);
  await writeResult({}, { columns, batches: batches(), describe: () => ({ kind: 'sweep', spec: {}, axes: [] }) });
}

/**
 * Checks --report and --plot, runs the command's `work`, and draws the result that it wrote. `work` must write to the
 * `out` that it is given: rows for standard output go through a temporary file when they are to be drawn too.
 *
 * @example
 * await withReport(flags, [spec], async (out) => concludeRun(await writeSweep({ ...options, out }), flags.summary));
 */
export async function withReport(
  flags: ReportFlags,
  inputs: readonly (string | undefined)[],
  work: (out: string | undefined) => Promise<void>,
): Promise<void> {
  const { out, force, summary, resume, report: page, plot } = flags;
  if ((page ?? plot) === undefined || (resume && out === undefined)) return work(out);
  checkReport({ page, plot, force: force || (resume && existsSync(out ?? '')) }, inputs);
  checkOutputs([summary, page, plot], { force: true });
  if (out !== undefined) return work(out).then(() => draw(out, flags));

  const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
  const result = join(folder, 'result.csv');
  try {
    await work(result);
    // A reader that closes the pipe early must not cost the page.
    await print(result).finally(() => draw(result, flags, `liqsweep ${process.argv[2]}`));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
