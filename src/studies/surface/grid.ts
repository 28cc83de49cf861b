// The spots and times at which every set of a run is priced, and the columns that it gets. Nothing here needs Node.
import { BOUNDARIES, GREEKS } from '../../engine/types.js';
import { InputError } from '../../errors.js';
import { pause } from '../../io/pause.js';
import { checkParameter, conflictIn } from '../../model/parameters.js';
import { isLegKind, parsePayoff } from '../../model/payoff.js';
import { type SetColumns, type SetSource, setAt } from '../../model/set-columns.js';
import { MAX_SETS, type Points, parseNumbers } from '../../sets/axis.js';
import { blaming, type ResolvedSpec } from '../../sets/spec.js';
import { chooseNames } from '../options.js';

export const SURFACE_EXTRAS = [...GREEKS, ...BOUNDARIES] as const;
export type SurfaceExtra = (typeof SURFACE_EXTRAS)[number];

const SURVEY_SETS = 16_384;
const MAX_SURFACES = 1e7;
const MAX_POINTS = 1e6;
const DEFAULT_COUNTS = { spot: 41, time: 11 };

/** What to ask the engine for. */
export interface GridRequest {
  readonly with: readonly SurfaceExtra[];
  readonly spots: readonly number[];
  readonly times: readonly number[];
}

export interface Grid {
  readonly request: GridRequest;
  readonly spot: Points<number>;
  readonly time: Points<number>;
}

function checkTime(time: number): void {
  if (time < 0) throw new InputError(`time counts years from now, so it must be at least 0, not ${time}`);
}

function checkSize(surfaces: number, spots: number, times: number): void {
  const sizes = [
    ['surfaces', surfaces, MAX_SURFACES],
    ['points in a surface', spots * times, MAX_POINTS],
    ['points in all', surfaces * spots * times, MAX_SETS],
  ] as const;
  for (const [what, size, limit] of sizes) {
    if (size > limit) throw new InputError(`there are ${size} ${what}, and the limit is ${limit.toExponential()}`);
  }
}

async function visit(
  sets: SetSource,
  signal: AbortSignal | undefined,
  look: (chunk: SetColumns, start: number) => void,
) {
  for (let from = 0; from < sets.count; from += SURVEY_SETS) {
    if (from > 0) await pause(signal);
    look(await sets.read(from, Math.min(from + SURVEY_SETS, sets.count)), from);
  }
}

/** The lowest and highest strike of all the sets, the shortest maturity, and what else any of them has. */
async function survey(sets: SetSource, signal?: AbortSignal) {
  const found = { lowest: Infinity, highest: 0, maturity: Infinity, isAmerican: false, hasDividends: false };
  const portfolios = new Set<string>();
  const include = (strike: number) => {
    if (strike > 0) found.lowest = Math.min(found.lowest, strike);
    found.highest = Math.max(found.highest, strike);
  };
  await visit(sets, signal, ({ count, maturity, payoff, strike, exercise, exdiv }) => {
    found.isAmerican ||= exercise?.includes('american') ?? false;
    found.hasDividends ||= exdiv !== undefined;
    for (let row = 0; row < count; row++) {
      found.maturity = Math.min(found.maturity, maturity[row]);
      if (isLegKind(payoff[row])) include(strike[row]);
      else portfolios.add(payoff[row]);
    }
  });
  for (const payoff of portfolios) for (const { strike } of parsePayoff(payoff, 1)) include(strike);
  return found;
}

/** Cash dividends must leave a positive forward at every spot of the grid. */
function checkDividends(sets: SetSource, spot: number, signal?: AbortSignal): Promise<void> {
  return visit(sets, signal, (chunk, start) => {
    for (let row = 0; row < chunk.count; row++) {
      const conflict = conflictIn({ ...setAt(chunk, row), spot });
      if (conflict) throw new InputError(`set ${start + row}: ${conflict}; raise the lowest --spot`);
    }
  });
}

/** A spec file may be meant for `sweep` too, so its other extras are passed over. */
function extrasOf({ with: names = GREEKS.slice(0, 3), origins, onWarning }: ResolvedSpec): SurfaceExtra[] {
  const others = origins.with ? names.filter((name) => !SURFACE_EXTRAS.some((extra) => extra === name)) : [];
  if (others.length > 0)
    onWarning?.(`${origins.with}: a surface has only Greeks and boundaries, so it leaves out ${others.join(', ')}`);
  const wanted = names.filter((name) => !others.includes(name));
  return chooseNames('with', wanted, SURFACE_EXTRAS);
}

function readAxis(spec: ResolvedSpec, name: 'spot' | 'time', value = spec[name]): Points<number> {
  const check = name === 'time' ? checkTime : (spot: number) => checkParameter('spot', spot);
  return blaming(spec.origins[name], () => parseNumbers(name, value ?? [], check));
}

const extremesOf = ({ extremes, at }: Points<number>) => extremes.map((position) => at(position));
const valuesOf = ({ count, at }: Points<number>) => Array.from({ length: count }, (_, i) => at(i));

/** Reads and checks the grid. By default it reaches half a strike to either side, and up to the shortest maturity. */
export async function gridOf(spec: ResolvedSpec, sets: SetSource): Promise<Grid> {
  const extras = extrasOf(spec);
  const countOf = (name: 'spot' | 'time') =>
    spec[name] === undefined ? DEFAULT_COUNTS[name] : readAxis(spec, name).count;
  checkSize(sets.count, countOf('spot'), countOf('time'));
  const { lowest, highest, maturity, isAmerican, hasDividends } = await survey(sets, spec.signal);
  if (highest === 0 && spec.spot === undefined) throw new InputError('with a strike of 0, a surface needs --spot');
  const spot = readAxis(spec, 'spot', spec.spot ?? `lin:${0.5 * lowest}:${1.5 * highest}:${DEFAULT_COUNTS.spot}`);
  const time = readAxis(spec, 'time', spec.time ?? (maturity > 0 ? `lin:0:${maturity}:${DEFAULT_COUNTS.time}` : 0));
  const latest = Math.max(...extremesOf(time));
  blaming(spec.origins.time, () => {
    if (latest > maturity) throw new InputError(`time ${latest} is past the shortest maturity, ${maturity}`);
  });
  if (hasDividends) await checkDividends(sets, Math.min(...extremesOf(spot)), spec.signal);
  const columns = isAmerican && extras.length > 0 ? [...new Set([...extras, ...BOUNDARIES])] : extras;
  return { spot, time, request: { with: columns, spots: valuesOf(spot), times: valuesOf(time) } };
}
