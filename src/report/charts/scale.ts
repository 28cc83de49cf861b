import { type Axis, type Cell, type Input, levelsOf, numberOf } from '../data.js';
import { distinctFormat, labelOf } from '../labels.js';

/** Places cells along an axis or a colour bar. Text takes the positions 0, 1, 2… of a linear scale. */
export interface Scale {
  readonly label: string;
  readonly type: 'linear' | 'log';
  readonly domain: readonly [number, number];
  /** NaN where the cell has no place. */
  at(cell: Cell | undefined): number;
  /** About `count` positions, with their labels. */
  ticks(count: number): Map<number, string>;
}

export function extent(values: Iterable<number>): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** The step of 1, 2 or 5 times a power of ten that cuts `span` into about `count` parts. */
export function roundStep(span: number, count: number): number {
  const power = 10 ** Math.floor(Math.log10(span / count));
  const share = span / count / power;
  return power * (share > 7 ? 10 : share > 3.2 ? 5 : share > 1.4 ? 2 : 1);
}

export function multiples(step: number, low: number, high: number): number[] {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(14)));
}

function roundTicks(type: Scale['type'], [low, high]: readonly number[], count: number): number[] {
  const decades = Math.log10(high / low);
  if (type === 'linear' || decades < 0.9) return multiples(roundStep(high - low, count), low, high);
  const leads = 3 * decades <= count + 1 ? [1, 2, 5] : 2 * decades <= count ? [1, 3] : [1];
  return multiples(Math.ceil(decades / (count + 2)), Math.floor(Math.log10(low)), Math.log10(high))
    .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
    .filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

/** The position a share of the way from `from` to `to`, as the eye measures it. */
export function between(type: Scale['type'], from: number, to: number, share: number): number {
  return type === 'log' ? from * (to / from) ** share : from + (to - from) * share;
}

/** Spans the values, with a margin at each end as a share of the span. */
export function numberScale(label: string, values: readonly number[], wanted: Scale['type'], margin = 0.04): Scale {
  const type = wanted === 'log' && values.some((value) => value > 0) ? 'log' : 'linear';
  const at = (cell: Cell | undefined) => (type === 'log' && numberOf(cell) <= 0 ? Number.NaN : numberOf(cell));
  let [low, high] = extent(values.map(at).filter(Number.isFinite));
  if (low > high) [low, high] = [0, 1];
  if (high - low <= 1e-12 * Math.abs(high)) {
    const room = Math.abs(high) / 10 || 1;
    [low, high] = [low - room, high + room];
  }
  const domain = [between(type, low, high, -margin), between(type, low, high, 1 + margin)] as const;
  const ticks = (count: number) => {
    const positions = roundTicks(type, domain, count);
    const format = distinctFormat(positions, 10);
    return new Map(positions.map((position) => [position, format(position)]));
  };
  return { label: type === 'log' ? `${label}, log scale` : label, type, domain, at, ticks };
}

/** Spaces the levels evenly, whatever they are. */
export function rankScale(label: string, levels: readonly Cell[], format = distinctFormat(levels)): Scale {
  const ranks = new Map<Cell | undefined, number>(levels.map((level, rank) => [level, rank]));
  return {
    label,
    type: 'linear',
    domain: [-0.5, levels.length - 0.5],
    at: (cell) => ranks.get(cell) ?? Number.NaN,
    ticks(count) {
      const every = Math.ceil(levels.length / (2 * count));
      return new Map(multiples(every, 0, levels.length - 1).map((rank) => [rank, format(levels[rank])]));
    },
  };
}

/** Whether ascending numbers lie more evenly on a log scale than on a linear one. */
function looksLogarithmic(levels: readonly number[]): boolean {
  if (levels.length < 3 || levels[0] <= 0) return false;
  const unevenness = (positions: number[]) => {
    const last = positions.length - 1;
    const offset = (position: number, i: number) =>
      (position - positions[0]) / (positions[last] - positions[0]) - i / last;
    return positions.reduce((sum, position, i) => sum + Math.abs(offset(position, i)), 0);
  };
  const wide = levels[levels.length - 1] >= 3 * levels[0];
  return unevenness(levels.map(Math.log)) < (wide ? 0.6 : 0.01) * unevenness([...levels]);
}

/** The scale that suits an input's values: ranks for text and for 0 before a log axis, else linear or log. */
export function inputScale({ name, log }: Input, cells: readonly Cell[], margin?: number): Scale {
  const levels = levelsOf(cells);
  const numbers = levelsOf(levels.filter((level) => level !== null)).map(numberOf);
  if (numbers.some(Number.isNaN)) return rankScale(labelOf(name), levels);
  if (
    numbers[0] === 0 &&
    numbers.length <= 64 &&
    looksLogarithmic(numbers.slice(1)) &&
    numbers[1] * 50 <= extent(numbers)[1]
  ) {
    return rankScale(labelOf(name), numbers);
  }
  return numberScale(labelOf(name), numbers, log || looksLogarithmic(numbers) ? 'log' : 'linear', margin);
}

/** Errors, losses, spreads, γ and σ take a log scale when they span decades. */
export function valueScale(name: string, values: readonly number[], margin?: number): Scale {
  const [low, high] = extent(values);
  const log = ['error', 'loss', 'spread', 'gamma', 'sigma'].includes(name) && low > 0 && high > 20 * low;
  return numberScale(labelOf(name), values, log ? 'log' : 'linear', margin);
}

/** The scale of a heat map's axis, and where each level's cell begins and ends on it. */
export function cellScale(axis: Axis): Scale & { edges(cell: Cell): [number, number] } {
  const { name, levels } = axis;
  const natural = inputScale(axis, levels, 0);
  const few = levels.length <= 8;
  const base = (few && natural.type === 'linear') || levels.includes(null) ? rankScale(labelOf(name), levels) : natural;
  const format = distinctFormat(levels);
  const centres = levels.map(base.at);
  const edge = (i: number, step: number) =>
    centres[i + step] === undefined
      ? between(base.type, centres[i], centres[i - step] ?? centres[i] - step, -0.5)
      : between(base.type, centres[i], centres[i + step], 0.5);
  const edges = new Map(levels.map((level, i): [Cell, [number, number]] => [level, [edge(i, -1), edge(i, 1)]]));
  return {
    ...base,
    domain: [edge(0, -1), edge(levels.length - 1, 1)],
    ticks: few && base === natural ? () => new Map(levels.map((level) => [base.at(level), format(level)])) : base.ticks,
    edges: (cell) => edges.get(cell) ?? [Number.NaN, Number.NaN],
  };
}
