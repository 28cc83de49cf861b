// Which column of a book gives each parameter.
import type { Table } from '../../io/tables/table.js';
import { isNumericParameter, PARAMETER_NAMES, type ParameterName } from '../../model/parameters.js';
import { readOptionType, readSide } from '../../vocabulary/values.js';
import type { ResolvedSpec } from '../spec.js';
import { judgeAmounts } from './amounts.js';
import { type Book, type Candidate, choosing, type Source, type Verdict, waysToChoose } from './candidate.js';
import { type Choices, candidatesFor, readChoices } from './candidates.js';
import { type BookColumn, type Header, meantParameter, readHeader } from './header.js';
import { hintsOn } from './hints.js';
import { judgeMaturities } from './maturities.js';
import { judgeSymbols, judgeWords } from './words.js';

export interface Layout {
  readonly header: Header;
  readonly sources: ReadonlyMap<ParameterName, Source>;
  /** Columns that would have given a parameter, had a flag or a key not. */
  readonly passedOver: readonly string[];
  readonly warnings: readonly string[];
}

/** The strike's reader looks at the payoff, and what `gamma` is depends on how all the rest are named. */
const ORDER: readonly ParameterName[] = [
  'payoff',
  ...PARAMETER_NAMES.filter((name) => name !== 'payoff' && name !== 'gamma'),
  'gamma',
];

function judge(book: Book, candidate: Candidate): Verdict {
  if (candidate.name === 'maturity') return judgeMaturities(book, candidate);
  if (candidate.role === 'contract') return judgeSymbols(book, candidate);
  return (isNumericParameter(candidate.name) ? judgeAmounts : judgeWords)(book, candidate);
}

function checkHeader({ table, header, given }: Book, choices: Choices): void {
  const used = [...given.values()].flatMap((source) => source?.column ?? []);
  const absent = PARAMETER_NAMES.filter((name) => !given.get(name) && !choices.has(name));
  const unset = absent.filter((name) => !given.has(name));
  for (const column of header.columns) {
    const isJudged = used.includes(column) || column.meanings.length > 0;
    const meant = isJudged ? undefined : meantParameter(column.name, absent, unset);
    if (meant) {
      const remedy = `give ${waysToChoose(meant, column)} if it is, or ${choosing(meant, undefined)} to carry it through`;
      throw table.fault(header.row.line, `column "${column.name}" looks like the parameter ${meant}; ${remedy}`);
    }
  }
}

/** A second column that reads as well as the first, and says something else. */
function rivalry(name: ParameterName, source: Source, rivals: readonly Candidate[]): string | undefined {
  const valuesOf = ({ numbers, texts }: BookColumn) =>
    isNumericParameter(name) ? numbers : texts.map((text) => readOptionType(text) ?? readSide(text));
  const own = valuesOf(source.column);
  const differs = ({ column }: Candidate) =>
    valuesOf(column).some((value, i) => value !== undefined && own[i] !== undefined && value !== own[i]);
  const rival = name === 'maturity' ? undefined : rivals.find((other) => other.standing === 'usual' && differs(other));
  return (
    rival &&
    `both "${source.column.name}" and "${rival.column.name}" could be ${name}; the first is read, and ${choosing(name, rival.column)} reads the second`
  );
}

/** An alias applies only where nothing else gives the parameter. The `others` are given by flags or keys. */
export function readLayout(table: Table, spec: ResolvedSpec, others: readonly ParameterName[]): Layout {
  const header = readHeader(table, Object.values(spec.columns ?? {}).filter(Boolean));
  const choices = readChoices(table.name, header, spec.columns ?? {});
  const given = new Map<ParameterName, Source | undefined>(others.map((name) => [name, undefined]));
  const numeric: number[] = [];
  const read = table.columnReader(header.row, numeric);
  const dates = candidatesFor('date', header, choices);
  const book: Book = {
    table,
    header,
    spec,
    given,
    dates,
    numbers:
      ({ index }) =>
      (block) =>
        read(block, index),
  };
  const [passedOver, warnings, misfits] = [[] as string[], [] as string[], new Map<Candidate, string>()];
  const overridden: BookColumn[] = [];

  for (const name of ORDER) {
    // With a valuation date at hand, an expiry is better than a time that was counted from some other day.
    const first = name === 'maturity' && spec.date !== undefined ? (['expiry'] as const) : [];
    const candidates = candidatesFor(name, header, choices, first).map((choice) => ({ ...choice, name }));
    const verdicts = candidates.map((candidate) => judge(book, candidate));
    const sound = candidates.filter((_, i) => 'read' in verdicts[i]);
    const exact = new Set(sound.filter(({ standing }) => standing === 'exact').map(({ column }) => column));
    if (exact.size > 1) throw table.fault(header.row.line, `there are two columns for ${name}`);
    const isOwn = ({ standing }: Candidate) => standing === 'exact' || standing === 'chosen';
    const source = verdicts.find((verdict) => 'read' in verdict);
    const doubt = verdicts.findIndex((verdict) => 'doubt' in verdict);
    const ownDoubt = doubt >= 0 && isOwn(candidates[doubt]);
    if (given.has(name) && !ownDoubt && !sound.some(isOwn)) {
      const idle = source?.column ?? candidates[doubt]?.column;
      if (!idle) continue;
      passedOver.push(`${idle.name} for ${name}`);
      overridden.push(idle);
    } else if (source && !ownDoubt) {
      given.set(name, source);
      if (isNumericParameter(name)) numeric.push(source.column.index);
      const rival = isOwn(sound[0]) ? undefined : rivalry(name, source, sound);
      warnings.push(...[source.warning ?? [], rival ?? []].flat());
    } else if (doubt >= 0) throw table.fault(header.row.line, (verdicts[doubt] as { doubt: string }).doubt);
    else
      for (const [i, verdict] of verdicts.entries())
        if ('unfit' in verdict && verdict.unfit) misfits.set(candidates[i], verdict.unfit);
  }

  const sources = new Map(
    PARAMETER_NAMES.flatMap((name) => (given.get(name) ? [[name, given.get(name) as Source]] : [])),
  );
  const used = [...sources.values()].map(({ column }) => column);
  const reasons = [...misfits]
    .filter(
      ([{ column }], i, all) => !used.includes(column) && all.findIndex(([other]) => other.column === column) === i,
    )
    .map(([, reason]) => reason);
  checkHeader(book, choices);
  if (sources.size === 0 && passedOver.length === 0 && choices.size === 0) {
    const cause =
      reasons[0] ??
      `no column is named after a parameter; the header needs some of ${PARAMETER_NAMES.join(', ')}, or --columns to say which they are`;
    throw table.fault(header.row.line, cause);
  }
  const spoken = [...used, ...[...misfits.keys()].map(({ column }) => column), ...overridden];
  const idle = header.columns.filter((column) => !spoken.includes(column) && !column.exact);
  const unset = PARAMETER_NAMES.filter((name) => !given.has(name) && !choices.has(name) && spec[name] === undefined);
  return { header, sources, passedOver, warnings: [...warnings, ...reasons, ...hintsOn(book, idle, unset)] };
}
