import { InputError } from '../../errors.js';
import { checkRoom } from '../../io/formats/index.js';
import type { Description } from '../../io/metadata.js';
import { batchOf, type Column } from '../../io/table.js';
import { checkDestination, type Destination, writeResult } from '../../io/write-result.js';
import type { Calibration } from './calibrate.js';
import { Calibrator, type ChainFit } from './calibrator.js';
import type { CalibrateOptions } from './options.js';
import { columnsFor, type QuoteRow } from './rows.js';

export interface CalibrationFiles extends Destination {
  /** A .csv, .jsonl or .parquet file for the loss at each point of a fit's scan. */
  readonly loss?: string;
}

function lossColumns([{ maturity, parameters }]: readonly ChainFit[]): Column[] {
  const inputs = [...(maturity === undefined ? [] : ['maturity']), ...parameters.map(({ name }) => name)];
  return [...inputs.map((name): Column => ({ name, type: 'exact' })), { name: 'loss', type: 'value' }];
}

/** `outcome` is read once the last rows have been taken. */
async function write(
  files: CalibrationFiles,
  rowColumns: readonly Column[],
  rows: Iterable<readonly QuoteRow[]> | AsyncIterable<readonly QuoteRow[]>,
  outcome: Omit<Calibration, 'rows'>,
): Promise<void> {
  const { fits, spec } = outcome;
  async function* batches() {
    for await (const batch of rows) yield batchOf(rowColumns, batch);
  }
  const describe = (): Description =>
    fits.length > 0
      ? { kind: 'fit', spec, axes: [], details: { fits }, run: outcome.summary }
      : { kind: 'calibration', spec, axes: [], run: outcome.summary };
  await writeResult(files, { columns: rowColumns, batches: batches(), describe });
  if (files.loss === undefined || fits.length === 0) return;
  const columns = lossColumns(fits);
  const points = fits.flatMap(({ scan, maturity }) => scan.map((point) => ({ maturity, ...point })));
  const axes = fits[0].parameters.map(
    ({ name }) => ({ name, kind: 'sample', count: points.length, log: true }) as const,
  );
  await writeResult(
    { ...files, out: files.loss },
    {
      columns,
      batches: [batchOf(columns, points)],
      describe: () => ({ kind: 'fit', spec, axes, run: outcome.summary }),
    },
  );
}

/** Writes a row for each quote. The metadata's `details.fits` has each fit with its scan. */
export function writeCalibration(calibration: Calibration, files: CalibrationFiles): Promise<void> {
  const { rows } = calibration;
  const columns = columnsFor({ exercise: rows.some((row) => row.exercise), exdiv: rows.some((row) => row.exdiv) });
  return write(files, columns, [rows], calibration);
}

/** Calibrates and writes each batch of rows as it is solved, so that memory does not grow with them. */
export async function calibrateToFile(
  file: string,
  { out, force, loss, inputs = [], ...options }: CalibrateOptions & CalibrationFiles,
): Promise<Omit<Calibration, 'rows'>> {
  if (loss && !options.fit) throw new InputError('--loss needs --fit');
  const files = { out, force, loss, inputs: [file, ...inputs], signal: options.signal };
  checkDestination(files, loss);
  if (loss) checkDestination({ ...files, out: loss }, out);
  return Calibrator.with(file, options, async (calibrator) => {
    if (out !== undefined) checkRoom(out, calibrator.length, calibrator.columns);
    await write(files, calibrator.columns, calibrator.batches(), calibrator);
    const { fits, summary, spec } = calibrator;
    return { fits, summary, spec };
  });
}
