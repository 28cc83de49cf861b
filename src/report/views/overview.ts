// What each input does to a value, side by side.
import * as Plot from '@observablehq/plot';
import type { Chart, Point } from '../charts/chart.js';
import { BAND, EDGE, INK, SERIES } from '../charts/colour.js';
import { numberScale, type Scale } from '../charts/scale.js';
import { type Cell, type Input, levelsOf, numberOf, type Row } from '../data.js';
import { formatCell, labelOf, shorten, symbolOf, titleOf } from '../labels.js';

const MOST_PANELS = 8;
/** An input with more values than this has them pooled into as many groups. */
const MOST_GROUPS = 12;
/** The share of a panel that is left empty at each side. */
const MARGIN = 0.17;

const quantile = (sorted: ArrayLike<number>, share: number) => sorted[Math.round(share * (sorted.length - 1))];

/** For each value of the input, or group of values: the mean of `value`, and where the middle 80% of it lies. */
function profile(rows: readonly Row[], { name }: Input, value: string) {
  const levels = levelsOf(rows.map((row) => row[name]));
  const count = Math.min(levels.length, MOST_GROUPS);
  const groupOf = new Map(levels.map((level, rank) => [level, Math.floor((rank * count) / levels.length)]));
  const groups = Array.from({ length: count }, (): number[] => []);
  for (const row of rows) groups[groupOf.get(row[name]) ?? 0].push(numberOf(row[value]));
  const steps = groups.map((group, i) => {
    const sorted = Float64Array.from(group).sort();
    return {
      level: levels[Math.floor(((i + 0.5) * levels.length) / count)],
      mean: group.reduce((sum, each) => sum + each, 0) / group.length,
      low: quantile(sorted, 0.1),
      high: quantile(sorted, 0.9),
    };
  });
  const means = steps.map(({ mean }) => mean);
  return { name, steps, swing: Math.max(...means) - Math.min(...means) };
}

/** A panel for each input, the strongest first, all on one scale. Rows that are not ok are left out. */
export function overview(all: readonly Row[], inputs: readonly Input[], value: string): Chart[] {
  const rows = all.filter((row) => typeof row[value] === 'number' && (row.status ?? 'ok') === 'ok');
  const panels = inputs
    .map((input) => profile(rows, input, value))
    .filter(({ steps }) => steps.length > 1)
    .sort((a, b) => b.swing - a.swing)
    .slice(0, MOST_PANELS);
  if (panels.length < 3) return [];

  const lines = panels.map(({ name, steps }, panel) =>
    steps.map(({ level, mean, low, high }, i) => ({
      x: panel + MARGIN + ((1 - 2 * MARGIN) * i) / (steps.length - 1),
      y: mean,
      ...{ low, high, panel, level },
      row: { [name]: level, mean, '10% lie below': low, '10% lie above': high },
    })),
  );
  const tick = ({ x, level }: { x: number; level: Cell }): [number, string] => [x, formatCell(level, 2)];
  const x: Scale = {
    label: 'each input over its range, values in order',
    type: 'linear',
    domain: [0, panels.length],
    at: numberOf,
    ticks: (count) =>
      new Map(count < panels.length ? [] : lines.flatMap((line) => [line[0], line[line.length - 1]]).map(tick)),
  };
  const points = lines.flat();
  const y = numberScale(
    labelOf(value),
    points.flatMap((point) => [point.low, point.high, point.y]),
    'linear',
    0.12,
  );
  const names = panels.map(({ name }) => shorten(symbolOf(name), 14));
  const at = { x: 'x', y: 'y' };
  return [
    {
      title: `What each input does to ${titleOf(value)}`,
      subtitle: `The steeper its line, the more an input matters. In order: ${panels.map(({ name }) => titleOf(name)).join('; ')}.`,
      ...{ x, y, points: points as Point[], wide: true, form: 'panels' },
      marks: [
        Plot.ruleX([...panels.keys()], { stroke: EDGE }),
        Plot.areaY(points, { x: 'x', y1: 'low', y2: 'high', z: 'panel', fill: SERIES[0], fillOpacity: BAND }),
        Plot.line(points, { ...at, z: 'panel', stroke: SERIES[0], strokeWidth: 2.2 }),
        Plot.dot(points, { ...at, r: 2.5, fill: SERIES[0] }),
        Plot.text(names, { x: (_, i) => i + 0.5, frameAnchor: 'top', dy: 7, fill: INK, fontSize: 14, fontWeight: 600 }),
      ],
      keys: [
        { label: 'mean over the other inputs', colour: SERIES[0], shape: 'line' },
        { label: 'the middle 80% of the rows', colour: SERIES[0], shape: 'band' },
      ],
      hover: [...panels.map(({ name }) => name), 'mean', '10% lie below', '10% lie above'],
    },
  ];
}
