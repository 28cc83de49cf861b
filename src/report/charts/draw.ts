import * as Plot from '@observablehq/plot';
import { isFlagged, type Row } from '../data.js';
import { formatCell, shorten, symbolOf } from '../labels.js';
import type { Chart, Point } from './chart.js';
import { EDGE, FLAG, GRID, INK, MUTED, PAPER } from './colour.js';
import { type Draw, drawingIn, fitLabel, SVG } from './elements.js';
import { type Layout, LINE, layOut, PADDING } from './layout.js';
import { drawFlow, drawLegend } from './legend.js';

export interface Canvas {
  readonly document: Document;
  readonly width: number;
  /** Shows values under the pointer. */
  readonly interactive: boolean;
}

const FONT = 'system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif';

function flagMarks(crosses: readonly Point[], rings: readonly Point[]): Plot.Markish[] {
  const r = crosses.length + rings.length > 400 ? 2.2 : 4;
  const outlined = (points: readonly Point[], symbol: Plot.SymbolType, className: string) => [
    Plot.dot(points, { x: 'x', y: 'y', symbol, r, stroke: 'white', strokeWidth: r }),
    Plot.dot(points, { x: 'x', y: 'y', symbol, r, stroke: FLAG, strokeWidth: r / 2.2, className }),
  ];
  return [...outlined(rings, 'circle', 'flagged-elsewhere'), ...outlined(crosses, 'times', 'flagged')];
}

function hoverMarks(points: readonly Point[], columns: readonly string[]): Plot.Markish[] {
  const describe = (row: Row) =>
    [...new Set([...columns, ...(isFlagged(row) ? ['status'] : [])])]
      .filter((name) => row[name] !== undefined)
      .map((name) => `${shorten(symbolOf(name), 30)}: ${shorten(formatCell(row[name], 7), 48)}`)
      .join('\n');
  const at = { x: 'x', y: 'y', maxRadius: 120 };
  return [
    Plot.dot(points, Plot.pointer({ ...at, r: 4.5, fill: PAPER, stroke: INK })),
    Plot.tip(
      points,
      Plot.pointer({ ...at, title: ({ row }: Point) => describe(row), lineHeight: 1.25, lineWidth: 50, fill: PAPER }),
    ),
  ];
}

function plotMarks(chart: Chart, { xTicks, yTicks }: Layout, interactive: boolean): Plot.Markish[] {
  const grounded = (point: Point) => (Number.isNaN(point.y) ? { ...point, y: chart.y.domain[0] } : point);
  const crosses = (chart.flagged ?? []).map(grounded);
  const rings = (chart.flaggedElsewhere ?? []).map(grounded);
  const axis = (ticks: Map<number, string>) => ({
    label: null,
    tickSize: 4,
    text: (at: number) => ticks.get(at),
  });
  const grid = { stroke: GRID, strokeOpacity: 1 };
  return [
    chart.form === 'map' || chart.form === 'panels' ? null : Plot.gridX([...xTicks.keys()], grid),
    chart.form === 'map' || chart.form === 'list' ? null : Plot.gridY([...yTicks.keys()], grid),
    Plot.axisX([...xTicks.keys()], axis(xTicks)),
    Plot.axisY([...yTicks.keys()], axis(yTicks)),
    ...chart.marks,
    Plot.frame({ stroke: EDGE }),
    ...flagMarks(crosses, rings),
    ...(interactive ? hoverMarks([...chart.points, ...crosses, ...rings], chart.hover) : []),
  ];
}

/** The title, the axes' labels and the legends, all outside the frame. */
function surroundings(draw: Draw, chart: Chart, layout: Layout): Element[] {
  const { width, height, left, right, top, bottom, titles, captions, legend, flow } = layout;
  const label = { 'text-anchor': 'middle', fill: INK };
  const upright = `translate(${PADDING + 10},${top + height / 2}) rotate(-90)`;
  const flagKey = (sign: string, meaning: string) => [draw('tspan', { fill: FLAG, 'font-weight': 700 }, sign), meaning];
  const grounded = chart.flagged?.some(({ y }) => Number.isNaN(y)) ? ' (on the bottom edge if it has no value)' : '';
  const flagKeys = [
    ...(chart.flagged?.length ? flagKey('× ', `flagged${grounded}\u2003`) : []),
    ...(chart.flaggedElsewhere?.length ? flagKey('○ ', 'flagged in another slice or thinned away') : []),
  ];
  const transform = `translate(${width - right + 16},${top})`;
  return [
    ...titles.map((line, i) =>
      draw('text', { x: PADDING, y: 26 + LINE * i, fill: INK, 'font-size': 15, 'font-weight': 600 }, line),
    ),
    ...captions.map((line, i) => draw('text', { x: PADDING, y: 28 + LINE * (titles.length + i) }, line)),
    draw('g', { transform: `translate(${PADDING},${top + height + 57})` }, ...drawFlow(draw, flow)),
    draw('text', { x: (left + width - right) / 2, y: top + height + 38, ...label }, fitLabel(chart.x.label, width / 7)),
    draw('text', { transform: upright, ...label }, fitLabel(chart.y.label, height / 5.8)),
    draw('text', { x: PADDING, y: top + height + bottom - 12 }, ...flagKeys),
    ...(legend ? [draw('g', { transform, class: 'legend' }, ...drawLegend(draw, legend, height))] : []),
  ];
}

/** Draws a chart as one SVG element that stands alone, on its own ground. */
export function drawChart(chart: Chart, { document, width, interactive }: Canvas): Element {
  const layout = layOut(chart, width);
  const height = layout.top + layout.height + layout.bottom;
  const svg = Plot.plot({
    document,
    width,
    height,
    marginLeft: layout.left,
    marginRight: layout.right,
    marginTop: layout.top,
    marginBottom: layout.bottom,
    x: { type: chart.x.type, domain: chart.x.domain, axis: null },
    y: { type: chart.y.type, domain: chart.y.domain, axis: null, reverse: chart.form === 'list' },
    color: { type: 'identity' },
    marks: plotMarks(chart, layout, interactive),
  });
  const draw = drawingIn(document);
  svg.querySelector('style')?.remove();
  for (const [name, value] of Object.entries({
    'font-family': FONT,
    'font-size': '12',
    color: MUTED,
    role: 'img',
    'aria-label': shorten(chart.title, 200),
  })) {
    svg.setAttribute(name, value);
  }
  svg.prepend(
    draw('desc', {}, shorten(chart.title, 200)),
    draw('rect', { width, height, rx: 8, fill: PAPER }),
    draw('g', { 'text-anchor': 'start' }, ...surroundings(draw, chart, layout)),
  );
  return svg;
}

/** The text of an SVG file, sized for a paper. */
export function standaloneSvg(chart: Chart, document: Document): string {
  const svg = drawChart(
    { ...chart, subtitle: [chart.subtitle, chart.setting].filter(Boolean).join(' ') },
    { document, width: 760, interactive: false },
  );
  svg.setAttribute('xmlns', SVG);
  for (const name of ['fill', 'stroke', 'color']) {
    for (const part of [svg, ...svg.querySelectorAll(`[${name}]`)]) {
      const fallback = /^var\(.*, (.*)\)$/.exec(part.getAttribute(name) ?? '');
      if (fallback) part.setAttribute(name, fallback[1]);
    }
  }
  // Tenths of a pixel are fine enough, and halve the file.
  for (const path of svg.querySelectorAll('path')) {
    path.setAttribute(
      'd',
      (path.getAttribute('d') ?? '').replace(/\d+\.\d{2,}/g, (digits) => String(Number(Number(digits).toFixed(1)))),
    );
  }
  return `${svg.outerHTML.replace(/&nbsp;/g, '&#160;')}\n`;
}
