import * as Plot from '@observablehq/plot';
import { type Cell, type Input, levelsOf } from '../data.js';
import { distinctFormat, symbolOf } from '../labels.js';
import { between, inputScale, rankScale, type Scale } from './scale.js';

// A page's style may set these, as it does in dark mode. A file of its own takes the fallbacks.
export const INK = 'var(--ink, #1c2430)';
export const MUTED = 'var(--muted, #5d6877)';
export const PAPER = 'var(--paper, #ffffff)';
export const GRID = 'var(--grid, #e8ebef)';
export const EDGE = 'var(--edge, #c3cad3)';
export const MISSING = 'var(--missing, #dfe3e8)';
export const FLAG = '#d7191c';
/** Told apart with any common colour blindness (after Okabe and Ito). Red is kept for flags. */
export const SERIES = [
  'var(--accent, #0072b2)',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  '#6a51a3',
  '#8c6d31',
  '#7f7f7f',
];

export const DASHES = { line: 'none', dashes: '6 4', dots: '1.5 3.5' };
/** The opacity of a shaded band. */
export const BAND = 0.2;

export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly shape?: keyof typeof DASHES | 'ring' | 'band' | 'title';
}

export type Legend =
  | { readonly kind: 'keys'; readonly title?: string; readonly keys: readonly Key[] }
  | { readonly kind: 'bar'; readonly scale: Scale; readonly bands: readonly string[] };

export interface Colouring {
  readonly legend: Legend;
  of(cell: Cell | undefined): string;
}

/** Colours for shares from 0 to 1. */
function scheme(name: Plot.ColorScheme, range: [number, number]): (share: number) => string {
  return Plot.scale({ color: { type: 'linear', domain: [0, 1], scheme: name, range } }).apply;
}

/** Viridis without its ends, where lines and dots are lost on a light or a dark ground. */
const strokeScheme = () => scheme('viridis', [0.15, 0.88]);

function bar(scale: Scale, bands: readonly string[]): Colouring {
  const straight = scale.type === 'log' ? Math.log : (value: number) => value;
  const [low, high] = scale.domain.map(straight);
  const of = (cell: Cell | undefined) => {
    const band = Math.floor((bands.length * (straight(scale.at(cell)) - low)) / (high - low));
    return bands[Math.min(Math.max(band, 0), bands.length - 1)] ?? MISSING;
  };
  return { legend: { kind: 'bar', scale, bands }, of };
}

/** Fills for a value, in `count` even bands: purple to orange round zero when both signs matter, else viridis. */
export function valueColours(scale: Scale, count = 128): Colouring {
  const [low, high] = scale.domain;
  const reach = Math.max(-low, high);
  const diverges = Math.min(-low, high) > 0.15 * reach;
  const colour = diverges ? scheme('puor', [0.05, 0.95]) : scheme('viridis', [0, 1]);
  const band = (share: number) => colour(diverges ? 0.5 + between('linear', low, high, share) / (2 * reach) : share);
  return bar(
    scale,
    Array.from({ length: count }, (_, i) => band((i + 0.5) / count)),
  );
}

/**
 * Colours for the lines or dots that an input tells apart: a key for each of a few values, else a bar.
 * `name` labels the values, which are then evenly spaced.
 */
export function inputColours(input: Input, cells: readonly Cell[], name?: (cell: Cell) => string): Colouring {
  const levels = levelsOf(cells);
  const ramp = strokeScheme();
  if (levels.length > 12) {
    const bands = Array.from({ length: 128 }, (_, i) => ramp(i / 127));
    return bar(name ? rankScale(input.name, levels, name) : inputScale(input, levels, 0), bands);
  }
  const ordered = levels.length > SERIES.length || (levels.length > 2 && typeof levels[0] === 'number');
  const format = name ?? distinctFormat(levels);
  const keys = levels.map((level, i) => ({
    label: format(level),
    colour: ordered ? ramp(i / (levels.length - 1)) : SERIES[i],
  }));
  return {
    legend: { kind: 'keys', title: symbolOf(input.name), keys },
    of: (cell) => keys[levels.indexOf(cell ?? null)]?.colour ?? MISSING,
  };
}
