// The live page's charts, made of the reports' parts.
import * as Plot from '@observablehq/plot';
import { type Chart, place } from '../../report/charts/chart.js';
import { BAND, INK, type Key, MUTED, PAPER, SERIES } from '../../report/charts/colour.js';
import { cellMap, contourMap } from '../../report/charts/maps.js';
import { extent, numberScale } from '../../report/charts/scale.js';
import { type Axis, isFlagged, levelsOf, numberOf, type Row } from '../../report/data.js';
import { EFFECT, GAP } from '../../report/effects.js';
import { labelOf, symbolOf } from '../../report/labels.js';
import { caption, noiseRemark } from '../../report/views/common.js';
import {
  boundariesOf,
  type Curve,
  curves,
  FROZEN,
  LIQUID,
  PAYOFF,
  payoffLine,
  payoffOutline,
  withBoundaries,
} from '../../report/views/curves.js';
import type { Scene } from './result.js';

const MONEY = 'money per contract';
const BLACK_SCHOLES: Curve = { column: 'black_scholes', label: 'Black-Scholes', colour: SERIES[2], shape: 'line' };
const BID: Curve = { column: 'bid', label: 'bid, the buyer’s price', colour: SERIES[0], shape: 'line' };
const ASK: Curve = { column: 'ask', label: 'ask, the writer’s price', colour: SERIES[3], shape: 'dashes' };

const numbers = (rows: readonly Row[], name: string) => rows.map((row) => numberOf(row[name]));

/** Round levels that hold the values, measured from `base`. An axis that moves in steps lets its curves be seen to move. */
function steadyLevels(values: readonly number[], base = 0): number[] {
  const outward = (gap: number) => {
    const power = 10 ** Math.floor(Math.log10(Math.abs(gap)));
    return Math.sign(gap) * power * ([1, 1.5, 2, 3, 5, 7].find((lead) => lead * power >= Math.abs(gap)) ?? 10) || 0;
  };
  return extent([base, ...values]).map((end) => base + outward(end - base));
}

const valuesOf = (rows: readonly Row[], drawn: readonly Curve[]) =>
  drawn.flatMap(({ column }) => numbers(rows, column));

/** Curves against the spot or the strike, with a rule where the current set is. The y scale also holds `levels`. */
function lines(
  { settings }: Scene,
  rows: readonly Row[],
  across: 'spot' | 'strike',
  label: string,
  drawn: readonly Curve[],
  levels: readonly number[],
) {
  const x = numberScale(labelOf(across), numbers(rows, across), 'linear', 0);
  const y = numberScale(label, [...levels, ...valuesOf(rows, drawn)], 'linear');
  const chart = curves(rows, x, across, y, drawn);
  return {
    ...chart,
    marks: [Plot.ruleX([settings.set[across]], { stroke: MUTED, strokeOpacity: 0.5, clip: true }), ...chart.marks],
    keys: drawn as readonly Key[],
    hover: [across, ...drawn.map(({ column }) => column), 'error'],
    setting: caption(rows[0], [{ name: across }]),
  };
}

const ownSide = ({ rows, settings }: Scene) => rows.filter((row) => row.side === settings.set.side);

/** A row for each point, with a column of the buyer's row as `bid` and the writer's as `ask`. */
function bothSides(rows: readonly Row[], name: string): Row[] {
  const [buyers, writers] = ['buyer', 'writer'].map((side) => rows.filter((row) => row.side === side));
  return buyers.map(({ side: _, ...row }, i) => ({
    ...row,
    bid: row[name],
    ask: writers[i][name],
    status: isFlagged(row) ? row.status : writers[i].status,
  }));
}

function band(rows: readonly Row[], across: string): Plot.Markish {
  return Plot.areaY(rows, { x: across, y1: 'bid', y2: 'ask', fill: SERIES[3], fillOpacity: BAND });
}

export function pricesChart(scene: Scene): Chart {
  const rows = ownSide(scene);
  const outline = payoffOutline(rows);
  const chart = lines(
    scene,
    rows,
    'spot',
    `price (${MONEY})`,
    [BLACK_SCHOLES, LIQUID, FROZEN],
    outline.map(([, paid]) => paid),
  );
  return {
    ...chart,
    title: 'Prices',
    subtitle: 'With shocks, and with none. The upright line is the spot.',
    marks: [payoffLine(outline), ...chart.marks],
    keys: [LIQUID, FROZEN, BLACK_SCHOLES, PAYOFF],
  };
}

export function gapChart(scene: Scene): Chart {
  const rows = ownSide(scene).map((row) => ({
    ...row,
    'q-black_scholes': numberOf(row.q) - numberOf(row.black_scholes),
  }));
  const drawn = [
    { ...LIQUID, column: EFFECT },
    { ...FROZEN, column: 'q-black_scholes' },
    { column: GAP, colour: INK, shape: 'dots' } as const,
  ].map((curve) => ({ ...curve, label: symbolOf(curve.column) }));
  const chart = lines(scene, rows, 'spot', `difference (${MONEY})`, drawn, steadyLevels(valuesOf(rows, drawn)));
  return {
    ...chart,
    title: 'The liquidity effect',
    subtitle: `The gaps between those prices, drawn apart${noiseRemark(rows, 'q-black_scholes') || '.'}`,
    marks: [Plot.ruleY([0], { stroke: BLACK_SCHOLES.colour }), ...chart.marks],
  };
}

export function bandChart(scene: Scene): Chart {
  const rows = bothSides(scene.rows, EFFECT);
  const chart = lines(
    scene,
    rows,
    'spot',
    `${symbolOf(EFFECT)} (${MONEY})`,
    [BID, ASK],
    steadyLevels(valuesOf(rows, [BID, ASK])),
  );
  return {
    ...chart,
    title: 'The bid-ask band',
    subtitle: 'Each price less Black-Scholes. Raise γ to widen the band.',
    marks: [Plot.ruleY([0], { stroke: BLACK_SCHOLES.colour }), band(rows, 'spot'), ...chart.marks],
  };
}

export function smileChart(scene: Scene): Chart {
  const rows = bothSides(scene.rows, 'implied_vol');
  const { sigma } = scene.settings.set;
  // With no shocks the smile is flat, and a scale of its own would show only the solver's error.
  const chart = lines(
    scene,
    rows,
    'strike',
    labelOf('implied_vol'),
    [BID, ASK],
    steadyLevels([...valuesOf(rows, [BID, ASK]), 0.99 * sigma], sigma),
  );
  return {
    ...chart,
    title: 'The implied-volatility smile',
    subtitle: `The σ at which Black-Scholes gives each ${rows[0].payoff}’s price.`,
    marks: [
      Plot.ruleY([sigma], { stroke: BLACK_SCHOLES.colour, strokeWidth: 2 }),
      band(rows, 'strike'),
      ...chart.marks,
    ],
    keys: [BID, ASK, { ...BLACK_SCHOLES, label: 'σ' }],
  };
}

function mapOf({ rows, job }: Scene, names: readonly string[], value: string, draw: typeof cellMap) {
  const [across, up] = names.map((name): Axis => {
    const log = String((job.spec as Record<string, unknown>)[name]).startsWith('log');
    return { name, log, levels: levelsOf(rows.map((row) => row[name])), paired: [] };
  });
  const map = draw({ rows, across, up, value });
  return {
    ...map,
    title: `${symbolOf(value)}, over ${symbolOf(across.name)} and ${symbolOf(up.name)}`,
    flagged: place(rows.filter(isFlagged), map.x, across.name, map.y, up.name),
    hover: [...names, value, 'p', 'q', 'error'],
    setting: caption(rows[0], [across, up]),
  };
}

export function surfaceChart(scene: Scene): Chart {
  const { surface, set } = scene.settings;
  const advice =
    boundariesOf(scene.rows).drawn.length > 0
      ? ` Exercise to the ${set.payoff === 'put' ? 'left' : 'right'} of a line.`
      : '';
  const subtitle = `From now up to maturity${noiseRemark(scene.rows, surface) || '.'}${advice}`;
  return withBoundaries({ ...mapOf(scene, ['spot', 'time'], surface, contourMap), subtitle }, scene.rows);
}

export function mapChart(scene: Scene): Chart {
  const { rows, settings } = scene;
  const { set, x, y, value } = settings;
  const map = mapOf(scene, [x.name, y.name], value, cellMap);
  const here = place([set], map.x, x.name, map.y, y.name);
  const ring = (stroke: string, strokeWidth: number) =>
    Plot.dot(here, { x: 'x', y: 'y', r: 6, stroke, strokeWidth, clip: true });
  const side = Math.round(Math.sqrt(rows.length));
  const remark = rows.every((row) => row[value] === null) ? '. None of them has this value.' : noiseRemark(rows, value);
  return {
    ...map,
    subtitle: `A live sweep of ${side} × ${side} sets${remark || '. The ring is the current set.'}`,
    marks: [...map.marks, ring(PAPER, 5), ring(INK, 2)],
  };
}
