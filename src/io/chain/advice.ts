// What to do about something that a file seems to lack. A flag gives one value to every row, so it is advised only
// where nothing suggests that the rows differ.
import { readDate, settle } from '../../vocabulary/dates.js';
import { bareName } from '../../vocabulary/names.js';
import { paced } from '../pause.js';
import { TERMS } from './calendar.js';
import { type Lack, type Layout, RowFault } from './cells.js';
import type { ChainFile } from './chain-file.js';
import { isDate, isNumber, isTenor, sizeOf, truthIn, typeIn } from './layout.js';
import { namedColumns, type Role } from './names.js';

/** A column that was not recognised. */
interface Spare {
  readonly name: string;
  /** Some of its cells, with none repeated. */
  readonly values: readonly string[];
}

interface Lead {
  readonly advice: string;
  /** Whether the column gives different rows different values. */
  readonly varies: boolean;
}

const FLAGS: Record<Lack, string> = { type: '--payoff', expiry: '--expiry', date: '--date' };
const MONTH = /^(?:\d\d?[ -]?)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ '-]?\d*$|^20\d\d[-/]?\d\d$/i;
/** Columns with two values that are not the type. */
const NOT_A_TYPE = /itm|otm|money|standard|mini|weekly|penny|exch|curr|volume|interest|size/;
/** Dates that are neither the expiry nor the quote's. */
const OTHER_DATE = /creat|list|issue|divid|exdiv|earn|last(?!trad.*da)/;

function sparesOf({ header, sides, samples }: Layout): Spare[] {
  const used = sides.flatMap(({ columns }) => Object.values(columns).flatMap((all) => all.map(({ index }) => index)));
  return header.cells.flatMap((name, index) =>
    name && samples[index] && !used.includes(index) ? { name, values: [...new Set(samples[index])] } : [],
  );
}

function choosing(usual: string, { name }: Spare): string {
  return `--columns ${/^[\w.-]+$/.test(name) ? `${usual}=${name}` : `"${usual}=${name}"`}`;
}

const mostly = ({ values }: Spare, fits: (cell: string) => unknown) => values.filter(fits).length > values.length / 2;
const isNamed = ({ name }: Spare, ...roles: Role[]) => namedColumns([name]).some(({ role }) => roles.includes(role));
const listed = ({ values }: Spare) => `"${values.slice(0, 2).join('" and "')}"`;

function typeLead(spares: readonly Spare[]): Lead | undefined {
  const typed = spares.find((spare) => mostly(spare, typeIn));
  if (typed) {
    const advice = `column "${typed.name}" looks like the type: give ${choosing('type', typed)}`;
    return { advice, varies: typed.values.length > 1 };
  }
  const twofold = spares.filter(({ name, values }) => values.length === 2 && !NOT_A_TYPE.test(bareName(name)));
  const isMarked = (spare: Spare) => spare.values.every((cell) => truthIn(cell) !== undefined);
  const named = twofold.find((spare) => isNamed(spare, 'type') || /call|put/i.test(spare.name));
  const spare =
    named ?? twofold.find(isMarked) ?? twofold.find(({ values }) => !values.some((cell) => /\d/.test(cell)));
  if (!spare) return undefined;
  const mark = spare.values.find(truthIn);
  const remedy = isMarked(spare)
    ? `if ${mark} marks a call give ${choosing('is_call', spare)}, and if a put ${choosing('is_put', spare)}`
    : `if they are the types, write them as call and put, and give ${choosing('type', spare)}`;
  return { advice: `column "${spare.name}" holds ${listed(spare)}; ${remedy}`, varies: named !== undefined };
}

/** Of the columns of dates, the expiry has the latest and the quote date the earliest. */
function dateLead(spares: readonly Spare[], lack: 'expiry' | 'date', lacksBoth: boolean): Lead | undefined {
  const latest = ({ values }: Spare) => Math.max(...values.map((cell) => settle(readDate(cell), 'mdy')?.day ?? 0));
  const dated = spares
    .filter((spare) => !OTHER_DATE.test(bareName(spare.name)))
    // A volume or a price can pass for a spreadsheet's serial date.
    .filter((spare) => mostly(spare, (cell) => isDate(cell) && !/^\d{5}(?:[.,]\d+)?$/.test(cell)))
    .sort((a, b) => latest(b) - latest(a));
  const spare = lack === 'expiry' ? dated[0] : dated.slice(lacksBoth ? 1 : 0).at(-1);
  if (!spare) return undefined;
  const meaning = lack === 'date' ? 'quote date' : lack;
  const advice = `if column "${spare.name}" is the ${meaning}, give ${choosing(lack, spare)}`;
  return { advice, varies: lack === 'expiry' && spare.values.length > 1 };
}

function termLead(spares: readonly Spare[]): Lead | undefined {
  const isTime = (spare: Spare) =>
    isNamed(spare, 'expiry', ...TERMS) || /exp|matur|^mat|tenor|term|^time$|days|year/.test(bareName(spare.name));
  const spare =
    spares.find((spare) => mostly(spare, (cell) => MONTH.test(cell) || isTenor(cell))) ?? spares.find(isTime);
  if (!spare) return undefined;
  const remedy = mostly(spare, isTenor)
    ? `give ${choosing('maturity', spare)}`
    : mostly(spare, (cell) => isNumber(cell) && !MONTH.test(cell))
      ? `give ${choosing('years', spare)} or ${choosing('days', spare)}, by its unit`
      : `write it as whole dates such as 2026-03-20${isNamed(spare, 'expiry') ? '' : `, and give ${choosing('expiry', spare)}`}`;
  const advice = `column "${spare.name}" holds ${listed(spare)}; if that tells the expiry, ${remedy}`;
  return { advice, varies: spare.values.length > 1 };
}

function leadFor(file: ChainFile, lack: Lack, lacksBoth = false): Lead | undefined {
  const spares = [...file.layouts.values()]
    .filter(({ sides }) => sides.length > 0)
    .slice(0, 5)
    .flatMap(sparesOf);
  if (lack === 'type') return typeLead(spares);
  return dateLead(spares, lack, lacksBoth) ?? (lack === 'expiry' ? termLead(spares) : undefined);
}

/** The first line whose contract, so far as the file tells contracts apart, has been quoted before. */
async function firstRepeat(file: ChainFile): Promise<number | undefined> {
  const roles: Role[] = [
    'strike',
    'type',
    'isCall',
    'isPut',
    'contract',
    'expiry',
    'date',
    'underlying',
    'root',
    ...TERMS,
  ];
  const seen = new Set<string>();
  let repeat: number | undefined;
  function* rows() {
    for (const row of file.optionRows()) {
      if (repeat !== undefined || seen.size > 20_000) return;
      if (!(row instanceof RowFault)) yield row;
    }
  }
  await paced(
    rows(),
    ({ sides: [cells], section }) => {
      const key = [
        section.type,
        section.days,
        section.expiry?.text,
        section.date?.text,
        ...roles.map((role) => cells.texts(role)[0]),
      ];
      if (seen.size === seen.add(key.join('\n')).size) repeat = cells.row.line;
    },
    file.options.signal,
  );
  return repeat;
}

const REPEATS: Record<Lack, string> = {
  type: 'both calls and puts',
  expiry: 'several expiries',
  date: 'several dates',
};

/** The end of the message for a file that lacks these. */
export async function adviceFor(file: ChainFile, lacks: readonly Lack[]): Promise<string> {
  const leads = lacks.map((lack) => leadFor(file, lack, lacks.length > 1));
  // A repeat is put down to the last thing lacked, which is the expiry where there are two.
  const repeat = leads.at(-1) ? undefined : await firstRepeat(file);
  const flags = lacks.filter((_, i) => !leads[i] && (repeat === undefined || i < lacks.length - 1));
  const given = flags.map((lack) =>
    lack === 'type' ? 'a type column, or --payoff if all are of one type' : `${FLAGS[lack]} YYYY-MM-DD`,
  );
  const last = lacks[lacks.length - 1];
  const parts = [
    ...leads.map((lead) => lead?.advice),
    leads[0] && lacks[0] === 'date' && 'if not, give --date YYYY-MM-DD',
    given.length > 0 && `give ${given.join(' and ')}`,
    repeat !== undefined &&
      `line ${repeat} repeats a strike, so the file seems to hold ${REPEATS[last]}: add a column named ${last}, or name the file's own with --columns`,
    repeat !== undefined && last === 'date' && 'if it holds one date, give --date YYYY-MM-DD',
  ];
  return parts.filter(Boolean).join('; ');
}

/** Warns where a flag has given one value to rows that seem to differ. */
export async function warnOfFlattening(file: ChainFile, lack: Lack): Promise<void> {
  const lead = leadFor(file, lack);
  const repeat = lead?.varies || (lack === 'date' && !lead) ? undefined : await firstRepeat(file);
  if (!lead?.varies && repeat === undefined) return;
  const advice = lead?.advice ?? `line ${repeat} repeats a strike`;
  file.options.onWarning?.(
    `${FLAGS[lack]} is applied to every row, but the file seems to hold ${REPEATS[lack]}: ${advice}`,
  );
}

/** A column of few numbers, all among the strikes. */
export function likelySpot(layout: Layout): string | undefined {
  const index = layout.sides[0].columns.strike?.[0].index ?? -1;
  const strikes = (layout.samples[index] ?? []).map(sizeOf).filter((strike) => strike > 0);
  const [low, high] = [0.8 * Math.min(...strikes), 1.25 * Math.max(...strikes)];
  const isLevel = ({ values }: Spare) =>
    values.length <= Math.max(1, strikes.length / 2) &&
    values.every((cell) => sizeOf(cell) > low && sizeOf(cell) < high);
  return sparesOf(layout).find((spare) => isLevel(spare) && !/size|mult|lot/i.test(spare.name))?.name;
}
