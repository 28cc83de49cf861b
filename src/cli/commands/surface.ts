import type { Command } from 'commander';
import { listEndings } from '../../io/formats/index.js';
import { SURFACE_EXTRAS } from '../../studies/surface/grid.js';
import { type WriteSurfacesOptions, writeSurfaces } from '../../studies/surface/surface.js';
import {
  addExamples,
  addOutputFlags,
  addPartFlags,
  addSetFlags,
  addSolverFlags,
  listFlag,
  redescribe,
} from '../flags.js';
import { interruptible } from '../interrupt.js';
import { concludeRun, say, warn } from '../messages.js';
import { withProgress } from '../progress.js';
import { addReportFlags, type ReportFlags, withReport } from '../report-flags.js';

function act(spec: string | undefined, flags: WriteSurfacesOptions & ReportFlags): Promise<void> {
  const { summary, report, plot, ...given } = flags;
  return withReport(flags, [spec, flags.sets], async (out) => {
    const options = { ...given, spec, out, alsoWrites: [summary], onWarning: warn, onNote: say };
    const run = (signal?: AbortSignal) =>
      withProgress((onProgress) => writeSurfaces({ ...options, onProgress, signal }), 'surfaces');
    const parting = `stopped before ${out} was finished; the same command with --resume carries on`;
    concludeRun(await (flags.out === undefined ? run() : interruptible(parting, run)), summary);
  });
}

export function define(command: Command): void {
  command.argument('[spec]', 'a YAML or JSON spec, whose keys the flags override');
  addSetFlags(command);
  redescribe(command, '--spot', 'spots of every surface (default: 41 from half the strike to 1.5 times it)');
  command
    .optionsGroup('Parameters:')
    .option('--time <values>', 'years from now (default: 11 from 0 to the shortest maturity)');
  addOutputFlags(command, listEndings('.npy'));
  addPartFlags(command);
  command
    .optionsGroup('Output:')
    .option(
      '--with <columns>',
      `any of ${SURFACE_EXTRAS.join(', ')}, or none (default: the first three; American sets add the last two)`,
      (text, earlier) => listFlag(text, earlier as string[]).filter((name) => name !== 'none'),
    );
  addReportFlags(command);
  addSolverFlags(command);
  addExamples(
    command,
    'liqsweep surface --spot lin:1:3:41 --time lin:0:1:11 --out surface.csv --report surface.html',
    'liqsweep surface --sigma lin:0.1:0.6:10 --gamma log:0.01:10:100 --with delta --out cube.npy',
    'liqsweep surface --payoff put --rate 0.05 --exercise american --out put.csv --report put.html',
  );
  command.action(act);
}
