import * as Plot from '@observablehq/plot';
import { type Axis, type Input, isFlagged, numberOf, type Row } from '../data.js';
import { formatCell, symbolOf, titleOf } from '../labels.js';
import { type Chart, type Point, place } from './chart.js';
import { MISSING, valueColours } from './colour.js';
import { drawingIn } from './elements.js';
import { between, cellScale, inputScale, multiples, roundStep, type Scale, valueScale } from './scale.js';
import { dotStyle } from './series.js';

/** One value over two axes. */
export interface Slice {
  readonly rows: readonly Row[];
  readonly across: Axis;
  readonly up: Axis;
  readonly value: string;
}

type MapParts = Pick<Chart, 'x' | 'y' | 'marks' | 'legend' | 'points' | 'form'>;

/** A cell for each row. A coarse map also prints its values. */
export function cellMap({ rows, across, up, value }: Slice): MapParts {
  const x = cellScale(across);
  const y = cellScale(up);
  const values = rows.map((row) => numberOf(row[value]));
  const colours = valueColours(valueScale(value, values, 0));
  const points = place(rows, x, across.name, y, up.name);
  // One path for each colour draws many times faster than an element for each cell.
  const cells: Plot.RenderFunction = (_index, scales, _values, _size, { document }) => {
    const pixels = ({ levels }: Axis, edges: typeof x.edges, scale = scales.x) =>
      new Map(levels.map((level) => [level, edges(level).map((edge) => scale?.(edge).toFixed(1))]));
    const [columns, lines] = [pixels(across, x.edges), pixels(up, y.edges, scales.y)];
    const outlines = new Map<string, string>();
    for (const row of rows) {
      const [left, right] = columns.get(row[across.name]) ?? [];
      const [low, high] = lines.get(row[up.name]) ?? [];
      if (!left || !low) continue;
      const fill = colours.of(row[value]);
      outlines.set(fill, `${outlines.get(fill) ?? ''}M${left},${low}H${right}V${high}H${left}Z`);
    }
    const draw = drawingIn(document);
    const paths = [...outlines].map(([fill, d]) => draw('path', { fill, d }));
    return draw('g', { 'shape-rendering': 'crispEdges' }, ...paths) as SVGElement;
  };
  const coarse = across.levels.length <= 6 && up.levels.length <= 8;
  const printed = Plot.text(coarse ? points.filter(({ row }) => !isFlagged(row)) : [], {
    x: 'x',
    y: 'y',
    text: ({ row }: Point) => formatCell(row[value], 3),
    fill: 'white',
    stroke: '#0008',
    strokeWidth: 2.5,
  });
  return { x, y, marks: [cells, printed], legend: colours.legend, points, form: 'map' };
}

/** For a position given as if the scale were linear: the level below it, and the weight of the one above. */
function locator(scale: Scale, axis: Axis): (position: number) => [number, number] {
  const positions = axis.levels.map(scale.at);
  const [low, high] = scale.domain;
  return (linear) => {
    const position = between(scale.type, low, high, (linear - low) / (high - low));
    const below = Math.max(
      positions.findLastIndex((level, i) => level <= position && i < positions.length - 1),
      0,
    );
    return [below, (position - positions[below]) / (positions[below + 1] - positions[below])];
  };
}

/** Interpolates bilinearly. Next to a row without a value, there is none. */
function interpolator({ rows, across, up, value }: Slice, x: Scale, y: Scale): (x: number, y: number) => number {
  const grid = new Map(up.levels.map((level) => [level, new Map<Row[string], number>()]));
  for (const row of rows) grid.get(row[up.name])?.set(row[across.name], numberOf(row[value]));
  const at = (i: number, j: number) => grid.get(up.levels[j])?.get(across.levels[i]) ?? Number.NaN;
  const [locateX, locateY] = [locator(x, across), locator(y, up)];
  return (positionX, positionY) => {
    const [[i, s], [j, t]] = [locateX(positionX), locateY(positionY)];
    return (1 - t) * ((1 - s) * at(i, j) + s * at(i + 1, j)) + t * ((1 - s) * at(i, j + 1) + s * at(i + 1, j + 1));
  };
}

/** Filled contours at round values, over two axes of numbers. */
export function contourMap(slice: Slice): MapParts {
  const { rows, across, up, value } = slice;
  const values = rows.map((row) => numberOf(row[value]));
  const span = valueScale(value, values, 0);
  const [x, y] = [across, up].map((axis) => inputScale(axis, axis.levels, 0));
  if (span.type === 'log' || across.levels.length < 3 || up.levels.length < 3) return cellMap(slice);

  const step = roundStep(span.domain[1] - span.domain[0], 16);
  const levels = multiples(step, span.domain[0] - 0.999 * step, span.domain[1] + 0.999 * step);
  const colours = valueColours(valueScale(value, levels, 0), levels.length - 1);
  const contours = Plot.contour(null as unknown as Plot.Data, {
    value: interpolator(slice, x, y),
    x1: x.domain[0],
    x2: x.domain[1],
    y1: y.domain[0],
    y2: y.domain[1],
    pixelSize: 4,
    thresholds: [levels[0] - step, ...levels.slice(1, -1)],
    fill: (band: { value: number }) => colours.of(band.value + step / 2),
    stroke: 'white',
    strokeOpacity: 0.55,
    strokeWidth: 0.6,
  });
  const points = place(rows, x, across.name, y, up.name);
  return { x, y, marks: [Plot.frame({ fill: MISSING }), contours], legend: colours.legend, points, form: 'map' };
}

/** A dot for each row over two inputs, coloured by the value. */
export function dotMap(rows: readonly Row[], across: Input, up: Input, value: string) {
  const column = (name: string) => rows.map((row) => row[name]);
  const [x, y] = [across, up].map((input) => inputScale(input, column(input.name)));
  const colours = valueColours(valueScale(value, column(value).map(numberOf), 0));
  const points = place(rows, x, across.name, y, up.name);
  const r = 1.7 * dotStyle(rows.length).r;
  return {
    title: `${titleOf(value)}, over ${symbolOf(across.name)} and ${symbolOf(up.name)}`,
    x,
    y,
    marks: [Plot.dot(points, { x: 'x', y: 'y', r, fill: ({ row }: Point) => colours.of(row[value]) })],
    legend: colours.legend,
    points,
    flagged: points.filter(({ row }) => isFlagged(row)),
  };
}
