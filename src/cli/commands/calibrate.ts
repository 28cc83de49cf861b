import { type Command, InvalidArgumentError, Option } from 'commander';
import { MATURITY_UNITS } from '../../io/chain/quote.js';
import { checkDestination } from '../../io/write-result.js';
import { type ChainFit, expiryLabel } from '../../studies/calibration/calibrator.js';
import type { Bounds } from '../../studies/calibration/fit.js';
import { PRICE_UNITS } from '../../studies/calibration/market/conventions.js';
import { FORWARD_SOURCES } from '../../studies/calibration/market/forwards.js';
import type { CalibrateOptions } from '../../studies/calibration/options.js';
import { SOUND_STATUSES } from '../../studies/calibration/rows.js';
import { calibrateToFile } from '../../studies/calibration/write.js';
import { DATE_ORDERS } from '../../vocabulary/dates.js';
import { readAmount } from '../../vocabulary/parameters.js';
import { readExercise, readOptionType, readSide } from '../../vocabulary/values.js';
import {
  addExamples,
  addOutputFlags,
  addSolverFlags,
  addTableFlags,
  columnsFlag,
  listFlag,
  numberFlag,
  pathFlag,
} from '../flags.js';
import { interruptible } from '../interrupt.js';
import { concludeRun, counted, say, warn } from '../messages.js';
import { withProgress } from '../progress.js';
import { addReportFlags, type ReportFlags, withReport } from '../report-flags.js';

type Flags = CalibrateOptions & ReportFlags & { readonly loss?: string };

function boundsFlag(text: string, earlier: Bounds = {}): Bounds {
  const bounds = listFlag(text).map((item) => {
    const [name, ...ends] = item.split(/[=:]/);
    if (ends.length !== 2) throw new InvalidArgumentError('It must be like sigma=0.1:0.5,nu10=2:50.');
    return [name, ends.map(numberFlag)];
  });
  return { ...earlier, ...Object.fromEntries(bounds) };
}

/** A flag that takes a share a year, as 0.04 or 4%. */
function ratioFlag(text: string): number {
  return numberFlag(`${readAmount('rate', text)}`);
}

/** A flag that takes one of `choices`, or a usual spelling of one. */
function choice(
  flags: string,
  help: string,
  choices: readonly string[],
  read = (text: string): string | undefined => text,
) {
  const option = new Option(flags, help).choices(choices);
  const check = option.parseArg as (text: string, earlier: unknown) => string;
  return option.argParser((text, earlier) => check(read(text) ?? text, earlier));
}

function sayFit(fit: ChainFit): void {
  const { quotes, loss, parameters, correlations } = fit;
  const label = expiryLabel(fit);
  const line = (...cells: string[]) =>
    say(
      `  ${cells
        .map((cell) => cell.padEnd(13))
        .join(' ')
        .trimEnd()}`,
    );
  say(`fit to ${counted(quotes, 'quote')}${label}: the residuals' root mean square is ${loss.toPrecision(3)} spreads`);
  line('parameter', 'value', 'std error', ...parameters.map(({ name }) => `corr ${name}`));
  parameters.forEach(({ name, value, standardError }, i) => {
    line(name, value.toPrecision(6), standardError.toPrecision(2), ...correlations[i].map((r) => r.toFixed(3)));
  });
}

async function run(file: string, flags: Flags): Promise<void> {
  const { summary: summaryFile, report, plot, ...options } = flags;
  const { out, force, loss } = options;
  const files = { out, force, inputs: [file] };
  checkDestination(files, summaryFile, loss);
  if (loss && options.fit) checkDestination({ ...files, out: loss }, summaryFile, out);
  const work = (signal?: AbortSignal) =>
    withProgress(
      (onProgress) => calibrateToFile(file, { ...options, signal, onNote: say, onWarning: warn, onProgress }),
      'quotes',
    );
  const { fits, summary } = await (out === undefined ? work() : interruptible('stopped; nothing was written', work));
  fits.forEach(sayFit);
  const found = fits.length > 0 ? { fits: fits.map(({ scan, scanQuotes, ...fit }) => fit) } : {};
  concludeRun({ ...summary, ...found }, summaryFile, SOUND_STATUSES);
  if (Object.keys(summary.statuses).join() === 'ok') say(`rows: ${summary.statuses.ok} ok`);
}

export function define(command: Command): void {
  command
    .argument('<file>', 'an option chain as it was downloaded: CSV, .xlsx, Parquet or JSON, or - for standard input')
    .optionsGroup('What the file lacks or leaves open:')
    .option('--date <date>', 'the quote date, as 2026-03-14 or 2026-03-14T15:45Z; among several, the one to take')
    .option('--expiry <date>', 'the expiry; among several, the one to take')
    .option('--spot <price>', "the underlying's price", numberFlag)
    .option(
      '--rate <rate>',
      'continuously compounded (default: from put-call parity if that fixes it, else 0)',
      ratioFlag,
    )
    .option('--dividend <yield>', 'for forwards from the spot (default: 0)', ratioFlag)
    .addOption(
      choice(
        '--exercise <style>',
        "american for single stocks and ETFs (default: the file's column, else european)",
        ['european', 'american'],
        readExercise,
      ),
    )
    .option('--exdiv <dividends>', 'cash dividends, as amount@years or amount@date: 0.25@0.2+0.25@2026-08-10')
    .addOption(choice('--forwards <source>', 'parity, the default, falls back on the spot', FORWARD_SOURCES))
    .option(
      '--columns <names>',
      "the file's own names for columns, as bid=Kauf,rate=Zins%; spot= sets one aside",
      columnsFlag,
    )
    .option('--underlying <name>', 'among several underlyings or roots, the one to take')
    .addOption(
      choice('--payoff <type>', 'the type of options that the file does not mark', ['call', 'put'], readOptionType),
    )
    .addOption(choice('--date-order <order>', 'how to read 03/04/2026', DATE_ORDERS))
    .addOption(choice('--maturity-unit <unit>', 'of a column such as maturity or ttm', MATURITY_UNITS))
    .addOption(choice('--prices-in <unit>', 'coin for prices that are a share of the underlying', PRICE_UNITS));
  addTableFlags(command);
  command
    .optionsGroup('Parameters that are held fixed:')
    .option('--nu01 <rate>', 'rate a year at which shocks begin (default: 1)', numberFlag)
    .option('--nu10 <rate>', 'rate a year at which shocks end (default: 12)', numberFlag)
    .option('--mu <drift>', 'drift of the forward (default: 0.06)', ratioFlag)
    .option('--quantity <count>', 'contracts that each quote is good for (default: 1)', numberFlag)
    .option('--sigma <volatility>', 'with --side, find gamma alone from one price a row', ratioFlag)
    .addOption(choice('--side <side>', 'whose price that is', ['buyer', 'writer'], readSide))
    .option('--gamma <aversion>', 'in a fit that leaves gamma out (default: 1)', numberFlag)
    .optionsGroup('One set of parameters for all the quotes:')
    .option('--fit <names>', 'any of sigma,gamma,nu01,nu10', listFlag)
    .option('--per-expiry', 'make a fit for each expiry')
    .option('--bounds <ranges>', 'where to look, as sigma=0.1:0.5,nu10=2:50', boundsFlag)
    .option('--samples <count>', 'points of the scan that finds the starts (default: 256)', numberFlag)
    .option('--seed <number>', "of the scan's Sobol sample (default: 0)", numberFlag)
    .option('--loss <file>', 'write the loss at each point of the scan to a file, in any format of --out', pathFlag)
    .action((file: string, flags: Flags) => withReport(flags, [file], (out) => run(file, { ...flags, out })));
  addOutputFlags(command);
  addReportFlags(command);
  addSolverFlags(command);
  addExamples(
    command,
    'liqsweep calibrate spx_quotedata.csv --rate 0.04 --out grid.csv --report grid.html',
    'liqsweep calibrate aapl.xlsx --exercise american --exdiv 0.26@2026-05-11',
    'liqsweep calibrate deribit.csv --date 2026-03-01T13:00Z',
    'liqsweep calibrate quotes.csv --fit sigma,gamma,nu01,nu10 --loss loss.csv',
  );
}
