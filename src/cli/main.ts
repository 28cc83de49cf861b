#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { packageVersion } from '../package.js';
import { warnOfRepeats, withUsualFlags } from './arguments.js';
import { explainCommand } from './mistakes.js';

/** A command's file exports `define`, which adds its arguments, flags, examples and action. */
type Loader = () => Promise<{ define(command: Command): void }>;

const COMMANDS: Record<string, [summary: string, load: Loader]> = {
  init: ['write a starter spec, study.yaml', () => import('./commands/init.js')],
  sweep: ['price every set of a grid, sample or table', () => import('./commands/sweep.js')],
  merge: ['join the shards of a sweep or of surfaces', () => import('./commands/merge.js')],
  calibrate: [
    'find the volatility and risk aversion that an option chain implies',
    () => import('./commands/calibrate.js'),
  ],
  surface: ['price each set over spot and time, with Greeks', () => import('./commands/surface.js')],
  sensitivity: ['measure which parameters move the prices', () => import('./commands/sensitivity.js')],
  converge: ["tabulate convergence on finer meshes, or the paper's tables", () => import('./commands/converge.js')],
  submit: [
    'run a sweep or surfaces on a Slurm cluster, as a job array and a merge',
    () => import('./commands/submit.js'),
  ],
  report: ['draw a result as a self-contained HTML page or an SVG chart', () => import('./commands/report.js')],
  explore: ['write a live page that solves the model in a browser', () => import('./commands/explore.js')],
  devices: ['list the adapters found, and why any is missing', () => import('./commands/devices.js')],
  bench: ['measure speed and accuracy on this machine', () => import('./commands/bench.js')],
};

const EXAMPLES = `
Examples:
  liqsweep sweep --payoff put --strike 100 --spot 95 --maturity 3m --sigma 20%,30%
  liqsweep sweep --sets book.csv --out priced.csv
  liqsweep sweep --help`;

async function run(args: string[]): Promise<void> {
  const program = new Command('liqsweep')
    .description(
      'Parameter sweeps of option prices under liquidity shocks, during which the underlying cannot be traded. Each set of parameters gets two prices: p while the market is liquid, and q during a shock.',
    )
    .version(packageVersion())
    .addHelpText('after', EXAMPLES)
    .exitOverride();
  explainCommand(args[0]);
  let usual = args;
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (!args.slice(0, 2).includes(name)) continue;
    (await load()).define(command);
    warnOfRepeats(command);
    if (args[0] === name) usual = withUsualFlags(command, args);
  }
  await program.parseAsync(usual, { from: 'user' });
}

/** Says what went wrong and gives the exit code. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') return 0;
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  return error instanceof InputError ? 2 : 1;
}

// A write that fails tells its own caller.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

await run(process.argv.slice(2)).catch((error) => {
  process.exitCode = explain(error);
});
