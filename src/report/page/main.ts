// The page's script.
import type { Chart } from '../charts/chart.js';
import { type Cell, flaggedRows, isFlagged, numberOf, type ReportData, type Row } from '../data.js';
import { unpack } from '../pack.js';
import { chartsOf } from '../views/index.js';
import { Picker } from '../views/picker.js';
import { withSpread } from '../views/spread.js';
import { controlBar } from './controls.js';
import { element } from './dom.js';
import { Figure, onWidthChange } from './figure.js';
import { summary } from './summary.js';
import { rowTable } from './table.js';

/** Charts stand two to a row. When those that can are odd in number, the last takes a row to itself. */
function fillGallery(gallery: HTMLElement, charts: readonly Chart[]): void {
  const narrow = charts.filter(({ wide }) => !wide);
  const odd = narrow.length % 2 ? narrow.at(-1) : undefined;
  const figures = charts.map((chart) => {
    const figure = new Figure('chart');
    figure.element.classList.toggle('wide', chart.wide || chart === odd);
    return figure;
  });
  // Holding the height keeps the page from scrolling while the figures are empty.
  gallery.style.minHeight = `${gallery.offsetHeight}px`;
  gallery.replaceChildren(...figures.map((figure) => figure.element));
  for (const [i, chart] of charts.entries()) figures[i].show(chart);
  gallery.style.minHeight = '';
}

function nearestLevel(levels: readonly Cell[], cell: Cell): Cell {
  const distance = (level: Cell) => Math.abs(numberOf(level) - numberOf(cell));
  return typeof cell === 'number' ? levels.reduce((a, b) => (distance(b) < distance(a) ? b : a)) : cell;
}

function show(data: ReportData): void {
  const drawn = withSpread(data);
  const choices = new Map<string, string>();
  const gallery = element('div', { className: 'gallery' });
  const [bar, updateBar] = controlBar((key, id) => {
    choices.set(key, id);
    redraw();
  });
  function redraw(): void {
    const pick = new Picker(choices);
    const charts = chartsOf(drawn, pick);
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
  const sound = data.rows.filter((row) => !isFlagged(row));
  const title = `${flagged.length > 0 ? 'Other rows' : 'Rows'}${data.rows.length < data.total ? ' kept' : ''}`;
  const tables = [
    flagged.length > 0 && rowTable('Flagged rows', data, flagged, onPick),
    sound.length > 0 && rowTable(title, data, sound, onPick),
  ];
  document.title = `${data.name} · liqsweep`;
  document.body.prepend(element('main', {}, summary(data), element('div', {}, bar, gallery), ...tables));
  redraw();
  onWidthChange(gallery, redraw);
}

show(unpack(JSON.parse(document.getElementById('data')?.textContent ?? '')));
