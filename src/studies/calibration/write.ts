import type { Description } from '../../io/metadata.js';
import { batchOf, type Column } from '../../io/table.js';
import { type Destination, writeResult } from '../../io/write-result.js';
import type { Calibration, ChainFit } from './calibrate.js';
import { QUOTE_COLUMNS } from './rows.js';

export interface CalibrationFiles extends Destination {
  /** A .csv, .jsonl or .parquet file for the loss at each point of a fit's scan. */
  readonly loss?: string;
}

function lossColumns([{ maturity, parameters }]: readonly ChainFit[]): Column[] {
  const inputs = [...(maturity === undefined ? [] : ['maturity']), ...parameters.map(({ name }) => name)];
  return [...inputs.map((name): Column => ({ name, type: 'exact' })), { name: 'loss', type: 'value' }];
}

/** Writes a row for each quote. The metadata's `details.fits` has each fit with its scan. */
export async function writeCalibration(
  { rows, fits, summary, spec }: Calibration,
  files: CalibrationFiles,
): Promise<void> {
  const description: Description =
    fits.length > 0
      ? { kind: 'fit', spec, axes: [], details: { fits }, run: summary }
      : { kind: 'calibration', spec, axes: [], run: summary };
  await writeResult(files, {
    columns: QUOTE_COLUMNS,
    batches: [batchOf(QUOTE_COLUMNS, rows)],
    describe: () => description,
  });
  if (files.loss === undefined || fits.length === 0) return;
  const columns = lossColumns(fits);
  const points = fits.flatMap(({ scan, maturity }) => scan.map((point) => ({ maturity, ...point })));
  const axes = fits[0].parameters.map(
    ({ name }) => ({ name, kind: 'sample', count: points.length, log: true }) as const,
  );
  await writeResult(
    { ...files, out: files.loss },
    { columns, batches: [batchOf(columns, points)], describe: () => ({ kind: 'fit', spec, axes, run: summary }) },
  );
}
