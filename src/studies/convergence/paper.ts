// The paper's tables, computed again and set beside the published values.
import { checkCount } from '../../engine/options.js';
import type { SolverOptions } from '../../engine/types.js';
import { addSummaries, countStatuses, type RunSummary } from '../../io/summary.js';
import type { Column } from '../../io/table.js';
import { DEFAULT_SET } from '../../model/parameters.js';
import { Run } from '../run.js';
import type { Study } from '../study.js';
import { type ConvergenceRow, climb, LADDER_COLUMNS, ladderRows } from './ladder.js';
import { PUBLISHED_TABLES, type PublishedTable } from './published.js';

/** A value within this of the published one reproduces it: in f64, and where f32 may have been used. */
const AGREEMENT = { reference: 1.5e-6, other: 1e-5 };

export interface PaperOptions
  extends Pick<
    SolverOptions,
    'backend' | 'tol' | 'verify' | 'threads' | 'workgroup' | 'adapter' | 'onWarning' | 'signal'
  > {
  /** Which of Tables 1 to 6. All by default. */
  readonly table?: readonly number[];
}

export interface PaperRow extends Omit<ConvergenceRow, 'output' | 'status'> {
  readonly table: number;
  readonly output: 'r0' | 'r1' | 'r0_extrapolated';
  readonly published: number;
  /** The value less the published one. */
  readonly deviation: number;
  readonly reproduced: 'yes' | 'no';
  /** `differs`: a table that is known to be reproducible was not reproduced. */
  readonly status: ConvergenceRow['status'] | 'differs';
}

const COLUMNS: readonly Column[] = [
  { name: 'table', type: 'integer' },
  ...LADDER_COLUMNS,
  { name: 'published', type: 'exact' },
  { name: 'deviation', type: 'error' },
  { name: 'reproduced', type: 'text' },
  { name: 'status', type: 'text' },
];

async function computeTable(printed: PublishedTable, options: PaperOptions): Promise<[PaperRow[], RunSummary[]]> {
  const { table, solver, reproducible, r0, r1, extrapolated = [] } = printed;
  const onWarning = (message: string) => options.onWarning?.(`Table ${table}: ${message}`);
  const meshes = r0
    .map((_, level) => printed.steps * 2 ** level)
    .map((steps) => ({ ...options, ...solver, onWarning, cells: printed.cells(steps), steps }));
  const plain = await climb(DEFAULT_SET, meshes, ['r0', 'r1']);
  // These solve the same meshes again, so they have nothing new to warn of.
  const paired = meshes
    .slice(1, 1 + extrapolated.length)
    .map((mesh) => ({ ...mesh, richardson: true, onWarning: undefined }));
  const combined = await climb(DEFAULT_SET, paired, ['r0']);
  const agreement = AGREEMENT[plain[0].run.backend === 'reference' ? 'reference' : 'other'];
  const compare = (rows: ConvergenceRow[], output: PaperRow['output'], values: readonly number[] = []) =>
    values.map((published, level): PaperRow => {
      const row = rows[level];
      const deviation = row.value - published;
      const agrees = Math.abs(deviation) <= agreement;
      const status = row.status === 'ok' && reproducible && !agrees ? 'differs' : row.status;
      return { table, ...row, output, published, deviation, reproduced: agrees ? 'yes' : 'no', status };
    });
  const rows = [
    ...compare(ladderRows(plain, 'r0'), 'r0', r0),
    ...compare(ladderRows(plain, 'r1'), 'r1', r1),
    ...compare(ladderRows(combined, 'r0'), 'r0_extrapolated', extrapolated),
  ];
  return [rows, [...plain, ...combined].map(({ run }) => run)];
}

/** Computes the tables of Mudzimbabwe and Vulkov (arXiv:1503.09008) and compares them with the published values. */
export async function paperTables(given: PaperOptions = {}): Promise<Study<PaperRow>> {
  const { options, warnings } = new Run(given);
  const { table: wanted = [] } = options;
  for (const table of wanted) checkCount('table', table, 1, PUBLISHED_TABLES.length);
  const tables = PUBLISHED_TABLES.filter(({ table }) => wanted.length === 0 || wanted.includes(table));
  const computed: [PaperRow[], RunSummary[]][] = [];
  for (const table of tables) computed.push(await computeTable(table, options));
  if (tables.some(({ reproducible }) => !reproducible)) {
    options.onWarning?.(
      'no setting tried reproduces Tables 2 and 4: their published R0 tends to 0.24835 and 0.24996, which disagree ' +
        "with each other and with Tables 1 and 3; the values computed here tend to the model's, 0.2479985",
    );
  }
  const rows = computed.flatMap(([tableRows]) => tableRows);
  const run = computed.flatMap(([, runs]) => runs).reduce(addSummaries);
  return {
    kind: 'convergence',
    spec: { ...DEFAULT_SET, paper: true, table: tables.map(({ table }) => table), backend: run.backend },
    axes: [],
    columns: COLUMNS,
    rows,
    run: { ...run, statuses: countStatuses(rows.map((row) => row.status)), warnings },
  };
}
