// The live page's script.
import { PARAMETER_DEFAULTS } from '../../model/parameters.js';
import { numberOf } from '../../report/data.js';
import { shorten } from '../../report/labels.js';
import { element } from '../../report/page/dom.js';
import { onWidthChange } from '../../report/page/figure.js';
import { mapRange, rounded, sliderRanges } from '../ranges.js';
import { rangeText, readState, type Settings, type State, stateOf } from '../state.js';
import { addressOf, readAddress, writeAddress } from './address.js';
import { Board } from './board.js';
import { bandChart, gapChart, mapChart, pricesChart, smileChart, surfaceChart } from './charts.js';
import type { Change } from './fields.js';
import { intro } from './intro.js';
import { mapControls, parameterPanel, presetButtons, surfaceControls } from './panel.js';
import { Picture } from './picture.js';
import { Readout } from './readout.js';
import { Sketch } from './sketch.js';

/** The build puts the worker's script here. */
declare const WORKER_SCRIPT: string;

const MOST_NOTES = 4;

/** What the page was written with. */
const written: Partial<State> = JSON.parse(document.getElementById('data')?.textContent ?? '');

let state: State;
let settings: Settings | undefined;
let ranges = sliderRanges(PARAMETER_DEFAULTS);
let strays: readonly string[] = [];

const change: Change = (changes, slid) => {
  state = { ...state, ...changes };
  writeAddress(addressOf(state, stateOf(written)));
  strays = [];
  update(!slid);
};

const panel = parameterPanel(change);
const surfaceChoices = surfaceControls(change);
const mapChoices = mapControls(change, (axis) =>
  settings ? rangeText(mapRange(settings.set, settings[axis].name)) : '',
);
const presets = presetButtons(change);
const sketch = new Sketch();
const readout = new Readout();
const map = new Picture('map', 'map', mapChart, mapChoices.element);
map.onPick((row, { x, y }) => {
  const moved = [x.name, y.name].map((name) => [name, String(rounded(numberOf(row[name]), 4))]);
  change(Object.fromEntries(moved), true);
});
const prices = new Picture('prices', 'curves', pricesChart);
const effect = new Picture('effect', 'curves', gapChart);
const band = new Picture('band', 'curves', bandChart);
const smile = new Picture('smile', 'smile', smileChart);
const surface = new Picture('surface', 'surface', surfaceChart, surfaceChoices.element);
const pictures = [prices, effect, surface, map, band, smile];
const notes = element('div', { role: 'status' });
const gallery = element('div', { className: 'gallery' }, ...pictures.map((picture) => picture.element));

const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: 'text/javascript' }));
const board = new Board(script, [readout, prices, effect, band, smile, surface, map], (solved) => {
  showNotes();
  if (solved) readout.showSpeed(solved);
});

function showNotes(): void {
  const texts = [...strays, ...board.warnings()].slice(0, MOST_NOTES);
  if (notes.textContent === texts.join('')) return;
  notes.replaceChildren(...texts.map((note) => element('p', { className: 'note' }, note)));
}

/** `rescale` lets the sliders take ranges that suit the new set. */
function update(rescale: boolean): void {
  const { settings: read, faults } = readState(state);
  settings = read;
  board.solve(settings);
  if (settings && rescale) ranges = sliderRanges(settings.set);
  for (const controls of [presets, panel, surfaceChoices, mapChoices]) controls.show({ state, faults, ranges });
  if (settings) sketch.show(settings.set);
  gallery.classList.toggle('halted', !settings);
  if (!settings) readout.fail(`Nothing is solved for now: ${shorten([...faults.values()][0], 240)}`);
  showNotes();
}

function followAddress(): void {
  const address = readAddress(location.hash);
  state = stateOf(written, address.given);
  strays = address.strays;
  update(true);
}

document.body.prepend(
  element('header', {}, element('div', { className: 'intro' }, ...intro(), presets.element), sketch.element),
  element('main', {}, panel.element, element('div', { className: 'results' }, notes, readout.element, gallery)),
);
followAddress();
addEventListener('hashchange', followAddress);
onWidthChange(gallery, () => board.redraw());
