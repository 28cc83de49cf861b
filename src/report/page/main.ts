// The page's script.
import type { Chart } from '../charts/chart.js';
import { drawChart, standaloneSvg } from '../charts/draw.js';
import { type Cell, flaggedRows, numberOf, type ReportData, type Row } from '../data.js';
import { unpack } from '../pack.js';
import { chartsOf } from '../views/index.js';
import { Picker } from '../views/picker.js';
import { controlBar } from './controls.js';
import { element } from './dom.js';
import { summary } from './summary.js';
import { rowTable } from './table.js';

function save(chart: Chart): void {
  const href = URL.createObjectURL(new Blob([standaloneSvg(chart, document)], { type: 'image/svg+xml' }));
  element('a', { href, download: 'chart.svg' }).click();
  URL.revokeObjectURL(href);
}

/** Charts stand two to a row. When they are odd in number, the first takes a row to itself. */
function fillGallery(gallery: HTMLElement, charts: readonly Chart[]): void {
  const figures = charts.map((chart, i) => {
    const button = element(
      'button',
      { className: 'save', title: 'Save this chart as SVG', onclick: () => save(chart) },
      'SVG',
    );
    return element('figure', { className: i === 0 && charts.length % 2 ? 'card wide' : 'card' }, button);
  });
  // Holding the height keeps the page from scrolling while the figures are empty.
  gallery.style.minHeight = `${gallery.offsetHeight}px`;
  gallery.replaceChildren(...figures);
  const widths = figures.map((figure) => Math.max(figure.clientWidth, 480));
  for (const [i, chart] of charts.entries()) {
    figures[i].prepend(drawChart(chart, { document, width: widths[i], interactive: true }));
  }
  gallery.style.minHeight = '';
}

function nearestLevel(levels: readonly Cell[], cell: Cell): Cell {
  const distance = (level: Cell) => Math.abs(numberOf(level) - numberOf(cell));
  return typeof cell === 'number' ? levels.reduce((a, b) => (distance(b) < distance(a) ? b : a)) : cell;
}

function show(data: ReportData): void {
  const choices = new Map<string, string>();
  const gallery = element('div', { className: 'gallery' });
  const [bar, updateBar] = controlBar((key, id) => {
    choices.set(key, id);
    redraw();
  });
  function redraw(): void {
    const pick = new Picker(choices);
    const charts = chartsOf(data, pick);
    updateBar(pick.controls);
    fillGallery(gallery, charts);
  }

  const showSlice = (row: Row) => {
    for (const { name, levels } of data.axes) choices.set(`at ${name}`, String(nearestLevel(levels, row[name])));
    redraw();
    bar.parentElement?.scrollIntoView({ behavior: 'smooth' });
  };
  const onPick = data.axes.length > 2 ? showSlice : undefined;
  const flagged = flaggedRows(data);
  const tables = [
    flagged.length > 0 && rowTable('Flagged rows', data, flagged, onPick),
    rowTable(data.rows.length < data.total ? 'Rows kept' : 'Rows', data, data.rows, onPick),
  ];
  document.title = `${data.name} · liqsweep`;
  document.body.prepend(element('main', {}, summary(data), element('div', {}, bar, gallery), ...tables));
  redraw();
  let width = gallery.clientWidth;
  addEventListener('resize', () => {
    if (gallery.clientWidth !== width) redraw();
    width = gallery.clientWidth;
  });
}

show(unpack(JSON.parse(document.getElementById('result')?.textContent ?? '')));
