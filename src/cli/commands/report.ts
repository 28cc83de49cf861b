import type { Command } from 'commander';
import { type ReportOptions, report } from '../../report/report.js';
import { addExamples, addTableFlags, pathFlag } from '../flags.js';
import { say, warn } from '../messages.js';

export function define(command: Command): void {
  command
    .argument('<file>', 'a result of any command, in any format')
    .option(
      '-o, --out <file>',
      "the .html page to write (default: the result's name, unless --plot is given)",
      pathFlag,
    )
    .option('--title <text>', "the page's heading (default: the result's name)")
    .option('--plot <file>', 'write the main chart to an .svg file', pathFlag)
    .option('--value <column>', 'the value or output that the plot shows (default: p-black_scholes)')
    .option('--x <column>', 'the input across the plot of a sweep')
    .option('--y <column>', 'its second input')
    .option('--force', 'overwrite existing files')
    .action(async (file: string, { out, ...options }: ReportOptions & { out?: string }) => {
      const page = out ?? (options.plot ? undefined : `${file.replace(/\.\w+(\.gz)?$/i, '')}.html`);
      await report(file, { ...options, page, onWarning: warn });
      say(`wrote ${[page, options.plot].filter(Boolean).join(' and ')}`);
    });
  addTableFlags(command);
  addExamples(
    command,
    'liqsweep report box.csv',
    'liqsweep report box.parquet --plot gap.svg --value p-q --x nu01 --y nu10',
  );
}
