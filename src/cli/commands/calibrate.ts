import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../errors.js';
import { MATURITY_UNITS, PRICE_UNITS } from '../../io/chain/quote.js';
import { checkDestination } from '../../io/write-result.js';
import { type ChainFit, calibrate } from '../../studies/calibration/calibrate.js';
import type { Bounds } from '../../studies/calibration/fit.js';
import { FORWARD_SOURCES } from '../../studies/calibration/forwards.js';
import type { CalibrateOptions } from '../../studies/calibration/options.js';
import { SOUND_STATUSES } from '../../studies/calibration/rows.js';
import { writeCalibration } from '../../studies/calibration/write.js';
import { DATE_ORDERS } from '../../vocabulary/dates.js';
import {
  addExamples,
  addOutputFlags,
  addSolverFlags,
  addTableFlags,
  listFlag,
  numberFlag,
  pathFlag,
} from '../flags.js';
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

function columnsFlag(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const pairs = listFlag(text).map((item) => {
    const parts = /^([^=]+)=(.+)$/.exec(item);
    if (!parts) throw new InvalidArgumentError('It must be like bid=Kauf,ask=Verkauf.');
    return [parts[1].trim(), parts[2].trim()];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

function sayFit({ expiry, maturity, quotes, loss, parameters, correlations, warnings }: ChainFit): void {
  const label =
    maturity === undefined ? '' : ` ${expiry ? `expiring ${expiry}` : `at maturity ${maturity.toPrecision(4)}`}`;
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
  for (const warning of warnings) warn(warning);
}

async function run(file: string, flags: Flags): Promise<void> {
  const { out, force, summary: summaryFile, loss, report, plot, ...options } = flags;
  if (loss && !options.fit) throw new InputError('--loss needs --fit');
  const files = { out, force, loss, inputs: [file] };
  checkDestination(files, summaryFile, loss);
  if (loss) checkDestination({ ...files, out: loss }, summaryFile, out);
  const calibration = await withProgress(
    (onProgress) => calibrate(file, { ...options, onNote: say, onWarning: warn, onProgress }),
    'quotes',
  );
  await writeCalibration(calibration, files);
  const { fits, summary } = calibration;
  fits.forEach(sayFit);
  const found = fits.length > 0 ? { fits: fits.map(({ scan, scanQuotes, ...fit }) => fit) } : {};
  concludeRun({ ...summary, ...found }, summaryFile, SOUND_STATUSES);
  if (summary.statuses.ok === calibration.rows.length) say(`rows: ${summary.statuses.ok} ok`);
}

export function define(command: Command): void {
  const choice = (flags: string, help: string, choices: readonly string[]) => new Option(flags, help).choices(choices);
  command
    .argument(
      '<file>',
      'an option chain as it was downloaded, or a table with type, strike, maturity, bid, ask and spot',
    )
    .optionsGroup('What the file lacks or leaves open:')
    .option('--date <date>', 'the quote date, as 2026-03-14 or 2026-03-14T15:45Z; among several, the one to take')
    .option('--expiry <date>', 'the expiry; among several, the one to take')
    .option('--spot <price>', "the underlying's price", numberFlag)
    .option(
      '--rate <rate>',
      'continuously compounded (default: from put-call parity if that fixes it, else 0)',
      numberFlag,
    )
    .option('--dividend <yield>', 'for forwards from the spot (default: 0)', numberFlag)
    .addOption(choice('--forwards <source>', 'parity, the default, falls back on the spot', FORWARD_SOURCES))
    .option('--columns <names>', "the file's own names for columns, as bid=Kauf,ask=Verkauf", columnsFlag)
    .option('--underlying <name>', 'among several underlyings or roots, the one to take')
    .addOption(choice('--payoff <type>', 'the type of options that the file does not mark', ['call', 'put']))
    .addOption(choice('--date-order <order>', 'how to read 03/04/2026', DATE_ORDERS))
    .addOption(choice('--maturity-unit <unit>', 'of a column such as maturity or ttm', MATURITY_UNITS))
    .addOption(choice('--prices-in <unit>', 'coin for prices that are a share of the underlying', PRICE_UNITS));
  addTableFlags(command);
  command
    .optionsGroup('Parameters that are held fixed:')
    .option('--nu01 <rate>', 'rate a year at which shocks begin (default: 1)', numberFlag)
    .option('--nu10 <rate>', 'rate a year at which shocks end (default: 12)', numberFlag)
    .option('--mu <drift>', 'drift of the forward (default: 0.06)', numberFlag)
    .option('--quantity <count>', 'contracts that each quote is good for (default: 1)', numberFlag)
    .option('--sigma <volatility>', 'with --side, find gamma alone from one price a row', numberFlag)
    .addOption(choice('--side <side>', 'whose price that is', ['buyer', 'writer']))
    .option('--gamma <aversion>', 'in a fit that leaves gamma out (default: 1)', numberFlag)
    .optionsGroup('One set of parameters for all the quotes:')
    .option('--fit <names>', 'any of sigma,gamma,nu01,nu10', listFlag)
    .option('--per-expiry', 'make a fit for each expiry')
    .option('--bounds <ranges>', 'where to look, as sigma=0.1:0.5,nu10=2:50', boundsFlag)
    .option('--samples <count>', 'points of the scan that finds the starts (default: 256)', numberFlag)
    .option('--seed <number>', "of the scan's Sobol sample (default: 0)", numberFlag)
    .option('--loss <file>', 'write the loss at each point of the scan to a .csv, .jsonl or .parquet file', pathFlag)
    .action((file: string, flags: Flags) => withReport(flags, [file], (out) => run(file, { ...flags, out })));
  addOutputFlags(command);
  addReportFlags(command);
  addSolverFlags(command);
  addExamples(
    command,
    'liqsweep calibrate spx_quotedata.csv --rate 0.04 --out grid.csv --report grid.html',
    'liqsweep calibrate deribit.csv --date 2026-03-01T13:00Z',
    'liqsweep calibrate quotes.csv --fit sigma,gamma,nu01,nu10 --loss loss.csv',
  );
}
