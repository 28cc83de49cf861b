import type { Command } from 'commander';
import { listEndings } from '../../io/formats/index.js';
import { merge } from '../../studies/merge/merge.js';
import { addExamples, addOutputFlags } from '../flags.js';
import { interruptible } from '../interrupt.js';
import { concludeRun, warn } from '../messages.js';
import { withProgress } from '../progress.js';
import { addReportFlags, type ReportFlags, withReport } from '../report-flags.js';

function act(files: string[], flags: ReportFlags): Promise<void> {
  const { force, summary } = flags;
  return withReport(flags, files, async (out) => {
    const run = (signal?: AbortSignal) =>
      withProgress((onProgress) =>
        merge(files, { out, force, alsoWrites: [summary], onProgress, onWarning: warn, signal }),
      );
    concludeRun(await (out === undefined ? run() : interruptible('stopped; nothing was written', run)), summary);
  });
}

export function define(command: Command): void {
  command.argument('<files...>', 'every shard of one sweep or surface run, in any order');
  addOutputFlags(command, listEndings('.npy'));
  addReportFlags(command);
  addExamples(command, 'liqsweep merge part-*.parquet --out study.parquet', 'liqsweep merge part-*.npy --out cube.npy');
  command.action(act);
}
