import type { Command } from 'commander';
import { merge } from '../../studies/sweep/merge.js';
import { addExamples, addOutputFlags, type OutputFlags } from '../flags.js';
import { concludeRun } from '../messages.js';
import { withProgress } from '../progress.js';

export function define(command: Command): void {
  command.argument('<files...>', 'every shard of one sweep, in any order');
  addOutputFlags(command);
  addExamples(command, 'liqsweep merge part-*.parquet --out study.parquet');
  command.action(async (files: string[], { out, force, summary }: OutputFlags) => {
    const run = await withProgress((onProgress) => merge(files, { out, force, alsoWrites: [summary], onProgress }));
    concludeRun(run, summary);
  });
}
