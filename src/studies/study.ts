import type { Description } from '../io/metadata.js';
import type { RunSummary } from '../io/summary.js';
import { batchOf, type Column } from '../io/table.js';
import { type Destination, writeResult } from '../io/write-result.js';

/** The result of a study that is small enough to hold in memory. NaN marks a value that does not exist. */
export interface Study<Row> extends Description {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  /** What was solved and what verification found. */
  readonly run: RunSummary;
}

/** Writes the result of `converge`, `paperTables` or `sensitivity`, with its metadata beside it. */
export function writeStudy({ columns, rows, ...description }: Study<object>, destination: Destination): Promise<void> {
  return writeResult(destination, { columns, batches: [batchOf(columns, rows)], describe: () => description });
}
