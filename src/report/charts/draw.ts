import * as Plot from '@observablehq/plot';
import { isFlagged, type Row } from '../data.js';
import { formatCell, shorten, symbolOf } from '../labels.js';
import type { Chart, Point } from './chart.js';
import { FLAG, INK, MUTED } from './colour.js';
import { type Draw, drawingIn, SVG, textWidth } from './elements.js';
import { drawLegend, legendWidth } from './legend.js';

export interface Canvas {
  readonly document: Document;
  readonly width: number;
  /** Shows values under the pointer. */
  readonly interactive: boolean;
}

const FONT = 'system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif';
const PADDING = 14;
const LINE = 17;

/** Breaks a caption into at most three lines. */
function wrap(text: string, length: number): string[] {
  const lines: string[] = [];
  for (const part of text ? text.split(/(?<=[,.;]) /) : []) {
    const last = lines.length - 1;
    if (last >= 2 || (last >= 0 && lines[last].length + part.length < length)) lines[last] += ` ${part}`;
    else lines.push(part);
  }
  return lines.map((line) => shorten(line, length));
}

/** Ticks along the bottom, as many as have room for their labels. */
function bottomTicks({ x }: Chart, width: number): Map<number, string> {
  for (let count = Math.max(Math.round(width / 80), 2); ; count--) {
    const ticks = x.ticks(count);
    const room = width / ticks.size - 10;
    if (count === 1 || textWidth([...ticks.values()].map((label) => shorten(label, 14))) <= room) {
      return new Map([...ticks].map(([position, label]) => [position, shorten(label, Math.max(room / 7, 6))]));
    }
  }
}

function layOut(chart: Chart, width: number) {
  const captions = wrap(chart.subtitle ?? '', Math.floor((width - 2 * PADDING) / 6.4));
  const entries = Math.round(chart.y.domain[1] - chart.y.domain[0]);
  const usual = Math.min(Math.max(width * 0.5, 250), chart.form === 'map' ? 440 : 340);
  const height = Math.round(chart.form === 'list' ? Math.min(Math.max(entries * 42, 130), 560) : usual);
  const yTicks = new Map(
    [...chart.y.ticks(Math.round(height / (chart.form === 'list' ? 30 : 50)))].map(([y, text]) => [
      y,
      shorten(text, 22),
    ]),
  );
  const left = PADDING + (chart.y.label ? 32 : 12) + textWidth([...yTicks.values()]);
  const right = PADDING + (chart.legend ? 16 + legendWidth(chart.legend) : 14);
  const top = 46 + LINE * captions.length;
  const bottom = 52 + (chart.flagged?.length || chart.flaggedElsewhere?.length ? LINE + 4 : 0);
  return {
    captions,
    yTicks,
    xTicks: bottomTicks(chart, width - left - right),
    left,
    right,
    top,
    bottom,
    width,
    height,
  };
}

type Layout = ReturnType<typeof layOut>;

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
    Plot.dot(points, Plot.pointer({ ...at, r: 4.5, fill: 'white', stroke: INK })),
    Plot.tip(
      points,
      Plot.pointer({ ...at, title: ({ row }: Point) => describe(row), lineHeight: 1.25, lineWidth: 50, fill: 'white' }),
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
  const grid = { stroke: '#e8ebef', strokeOpacity: 1 };
  return [
    chart.form === 'map' ? null : Plot.gridX([...xTicks.keys()], grid),
    chart.form ? null : Plot.gridY([...yTicks.keys()], grid),
    Plot.axisX([...xTicks.keys()], axis(xTicks)),
    Plot.axisY([...yTicks.keys()], axis(yTicks)),
    ...chart.marks,
    Plot.frame({ stroke: '#c3cad3' }),
    ...flagMarks(crosses, rings),
    ...(interactive ? hoverMarks([...chart.points, ...crosses, ...rings], chart.hover) : []),
  ];
}

/** The title, the axes' labels and the legends, all outside the frame. */
function surroundings(draw: Draw, chart: Chart, layout: Layout): Element[] {
  const { width, height, left, right, top, bottom } = layout;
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
    draw(
      'text',
      { x: PADDING, y: 26, fill: INK, 'font-size': 15, 'font-weight': 600 },
      shorten(chart.title, width / 9),
    ),
    ...layout.captions.map((line, i) => draw('text', { x: PADDING, y: 45 + LINE * i }, line)),
    draw('text', { x: (left + width - right) / 2, y: top + height + 38, ...label }, shorten(chart.x.label, width / 7)),
    draw('text', { transform: upright, ...label }, shorten(chart.y.label, height / 4.8)),
    draw('text', { x: PADDING, y: top + height + bottom - 12 }, ...flagKeys),
    ...(chart.legend ? [draw('g', { transform, class: 'legend' }, ...drawLegend(draw, chart.legend, height))] : []),
  ];
}

/** Draws a chart as one SVG element that stands alone, on its own white ground. */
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
  for (const [name, value] of Object.entries({ 'font-family': FONT, 'font-size': '12', color: MUTED, role: 'img' })) {
    svg.setAttribute(name, value);
  }
  svg.prepend(
    draw('desc', {}, shorten(chart.title, 200)),
    draw('rect', { width, height, rx: 8, fill: 'white' }),
    draw('g', { 'text-anchor': 'start' }, ...surroundings(draw, chart, layout)),
  );
  return svg;
}

/** The text of an SVG file, sized for a paper. */
export function standaloneSvg(chart: Chart, document: Document): string {
  const svg = drawChart(chart, { document, width: 760, interactive: false });
  svg.setAttribute('xmlns', SVG);
  svg.setAttribute('aria-label', chart.title);
  // Tenths of a pixel are fine enough, and halve the file.
  for (const path of svg.querySelectorAll('path')) {
    path.setAttribute(
      'd',
      (path.getAttribute('d') ?? '').replace(/\d+\.\d{2,}/g, (digits) => String(Number(Number(digits).toFixed(1)))),
    );
  }
  return `${svg.outerHTML.replace(/&nbsp;/g, '&#160;')}\n`;
}
