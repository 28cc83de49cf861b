#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError } from '../errors.js';
import { packageVersion } from '../package.js';

/** A command's file exports `define`, which adds its arguments, flags, examples and action. */
type Loader = () => Promise<{ define(command: Command): void }>;

const COMMANDS: Record<string, [summary: string, load: Loader]> = {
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
  devices: ['list the adapters found, and why any is missing', () => import('./commands/devices.js')],
  bench: ['measure speed and accuracy on this machine', () => import('./commands/bench.js')],
};

async function run(args: string[]): Promise<void> {
  const program = new Command('liqsweep')
    .description('Parameter sweeps of option prices under liquidity shocks.')
    .version(packageVersion())
    .addHelpText('after', '\nExample:\n  liqsweep sweep --sigma lin:0.1:0.6:6 --gamma 0.1,1,10')
    .exitOverride();
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (args.slice(0, 2).includes(name)) (await load()).define(command);
  }
  await program.parseAsync(args, { from: 'user' });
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
