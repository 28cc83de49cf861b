import type { Command } from 'commander';
import { EXTRAS } from '../../engine/types.js';
import type { SweepEstimate } from '../../studies/sweep/estimate.js';
import { type WriteSweepOptions, writeSweep } from '../../studies/sweep/write.js';
import { addExamples, addOutputFlags, addPartFlags, addSetFlags, addSolverFlags, listFlag } from '../flags.js';
import { interruptible } from '../interrupt.js';
import { concludeRun, counted, say, warn } from '../messages.js';
import { withProgress } from '../progress.js';
import { addReportFlags, type ReportFlags, withReport } from '../report-flags.js';

type Flags = WriteSweepOptions & ReportFlags & { readonly dryRun?: boolean };

const HELP = `
Values are 0.2, a list 0.1,0.2,0.4, or a range lin:0.1:0.6:32 or log:0.01:10:32
(both ends included, 32 points). Every combination of them is priced. The usual
names of parameters work too: --vol, --type, --qty, --days.

Each row of the result has the set's parameters, and:
  p       the price of one contract while the market is liquid
  q       its price during a shock, while the underlying cannot be traded
  error   an estimate of the error in p and q, in money
  status  ok if that is within --tol; otherwise the exit code is 3`;

/** The amount in the largest of the units that it reaches. */
function inUnits(amount: number, units: Record<string, number>): string {
  const all = Object.entries(units);
  const [name, size] = all.findLast(([, unit]) => amount >= unit) ?? all[0];
  return `${Number((amount / size).toPrecision(2))} ${name}`;
}

function printEstimate({ sets, axes, backend, adapter, seconds, bytes }: SweepEstimate): void {
  console.log(`count  ${counted(sets, 'set')}`);
  for (const { name, kind, count } of axes) console.log(`       ${name}: ${counted(count, 'value')} (${kind})`);
  console.log(`time   about ${inUnits(seconds, { s: 1, min: 60, h: 3600, days: 86_400 })} on ${backend} (${adapter})`);
  console.log(`size   about ${inUnits(bytes, { bytes: 1, kB: 1e3, MB: 1e6, GB: 1e9, TB: 1e12 })}`);
}

async function act(spec: string | undefined, flags: Flags): Promise<void> {
  const { dryRun, summary, report, plot, ...given } = flags;
  const options = { ...given, spec, alsoWrites: [summary], onWarning: warn, onNote: say };
  if (dryRun) {
    const { estimateSweep } = await import('../../studies/sweep/estimate.js');
    return printEstimate(await estimateSweep({ ...options, alsoWrites: [summary, report, plot] }));
  }
  await withReport(flags, [spec, flags.sets], async (out) => {
    const run = (signal?: AbortSignal) =>
      withProgress((onProgress) => writeSweep({ ...options, out, onProgress, signal }));
    const parting = `stopped before ${out} was finished; the same command with --resume carries on`;
    concludeRun(await (flags.out === undefined ? run() : interruptible(parting, run)), summary);
  });
}

export function define(command: Command): void {
  command.argument('[spec]', 'a YAML or JSON spec, whose keys the flags override');
  addSetFlags(command);
  addOutputFlags(command);
  command
    .optionsGroup('Output:')
    .option('--with <columns>', `extra columns: ${EXTRAS.join(', ')}`, listFlag)
    .option('--dry-run', 'print the count, the estimated time and the size, and write nothing');
  addPartFlags(command);
  addReportFlags(command);
  addSolverFlags(command);
  command.addHelpText('after', HELP);
  addExamples(
    command,
    'liqsweep sweep --payoff put --strike 100 --spot 95 --maturity 3m --sigma 20% --rate 4%',
    'liqsweep sweep --sigma lin:0.1:0.6:16 --gamma log:0.01:10:16 --out grid.csv --report grid.html',
    'liqsweep sweep --sets book.csv --with delta,spread',
    'liqsweep sweep study.yaml --shard 0/4 --resume --out part-0.parquet',
  );
  command.action(act);
}
