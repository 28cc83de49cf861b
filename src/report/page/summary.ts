import type { FitSummary, ReportData, ReportKind, Run } from '../data.js';
import { formatCell, formatCount, formatSetting, labelOf, shorten, titleOf } from '../labels.js';
import { element } from './dom.js';

const KIND_NAMES: Record<ReportKind, string> = {
  sweep: 'Parameter sweep',
  surface: 'Price surface',
  calibration: 'Calibration',
  landscape: 'Loss landscape',
  sensitivity: 'Sensitivity indices',
  convergence: 'Convergence',
};

/** Columns that are no settings, even where they never change. */
const UNLISTED = ['index', 'line', 'enough_samples'];
/** Later warnings are folded away. */
const FIRST_WARNINGS = 6;

function tile(
  label: string,
  figure: string,
  detail: string,
  tone: 'good' | 'doubtful' | 'bad' | 'plain' = 'plain',
): HTMLElement {
  const parts = [element('dt', {}, label), element('dd', {}, figure), element('dd', { className: 'detail' }, detail)];
  return element('div', { className: `tile ${tone}` }, ...parts);
}

const note = (text: string) => element('p', { className: 'note' }, text);

const lacksSamples = ({ kind, rows }: ReportData) =>
  kind === 'sensitivity' && rows.some((row) => row.enough_samples === 'no' && row.status === 'ok');

/** The run's warnings, with those of its fits, which a result of version 0.1.0 has nowhere else. */
function warningsOf({ warnings, fits }: ReportData): string[] {
  const ofFits = fits.flatMap(({ maturity, warnings: own }) =>
    own
      .filter((warning) => !warnings.some((stored) => stored.includes(warning)))
      .map((warning) => (fits.length > 1 ? `maturity ${formatCell(maturity)}: ${warning}` : warning)),
  );
  return [...warnings, ...ofFits];
}

function warningBox(data: ReportData): HTMLElement | false {
  const items = warningsOf(data).map((warning) => element('li', {}, warning));
  if (items.length === 0) return false;
  const rest = items.splice(FIRST_WARNINGS);
  return element(
    'section',
    { className: 'note warnings' },
    element('h2', {}, `The run gave ${formatCount(items.length + rest.length, 'warning')}`),
    element('ul', {}, ...items),
    rest.length > 0 &&
      element('details', {}, element('summary', {}, `${formatCount(rest.length)} more`), element('ul', {}, ...rest)),
  );
}

function statusTile(data: ReportData): HTMLElement {
  const { statuses, total } = data;
  const warnings = warningsOf(data);
  const flagged = statuses.filter(([status]) => status !== 'ok');
  if (flagged.length === 0) {
    if (lacksSamples(data))
      return tile('Status', 'Too few samples', 'the intervals are too wide to rely on', 'doubtful');
    if (warnings.length > 0)
      return tile('Status', formatCount(warnings.length, 'warning'), 'no flagged rows', 'doubtful');
    return tile('Status', total === 1 ? 'ok' : 'All ok', 'no flagged rows', 'good');
  }
  const count = flagged.reduce((sum, [, rows]) => sum + rows, 0);
  const detail = flagged.map(([status, rows]) => `${formatCount(rows)} ${status}`).join(', ');
  return tile('Status', `${formatCount(count)} flagged`, detail, 'bad');
}

function verificationTile({ verified, maxDeviation, mismatches }: Run): HTMLElement {
  if (!verified) return tile('Verification', 'None', 'no set was solved again by the reference');
  const deviation = `largest deviation from the f64 reference: ${formatCell(maxDeviation, 2)} of scale`;
  if (mismatches)
    return tile('Verification', 'Failed', `${formatCount(mismatches, 'set')} disagreed; ${deviation}`, 'bad');
  return tile('Verification', `${formatCount(verified, 'set')} checked`, deviation, 'good');
}

function runTiles(run: Run | undefined): HTMLElement[] {
  if (!run) return [tile('Backend and verification', 'Unknown', 'no record of the run came with this result')];
  const method = [run.adapter, run.scheme, run.tol ? `tolerance ${formatCell(run.tol)}` : 'fixed mesh'];
  return [tile('Backend', run.backend, method.join(' · ')), verificationTile(run)];
}

function shape({ kind, axes, total, rows, fields }: ReportData): string {
  const names = fields.filter(({ name, role, varies }) => role === 'input' && varies && name !== 'index');
  if (axes.length > 0 && rows.length === total) return `${axes.map(({ levels }) => levels.length).join(' × ')} grid`;
  return kind === 'sweep' || kind === 'surface' ? `${formatCount(names.length, 'input')} varied` : '';
}

/** A lone fit's estimates. Fits by expiry are charted. */
function fitParts(fits: readonly FitSummary[]): HTMLElement[] {
  if (fits.length !== 1) return [];
  const [{ parameters, loss }] = fits;
  const estimates = parameters.map(({ name, value, standardError }) =>
    tile(titleOf(name), formatCell(value), `standard error ${formatCell(standardError, 2)}`),
  );
  const misfit = tile('Loss', formatCell(loss, 3), 'rms residual, in spreads');
  return [element('dl', { className: 'tiles' }, ...estimates, misfit)];
}

/** What the result is, how far it can be trusted, and what was held fixed. */
export function summary(data: ReportData): HTMLElement {
  const constants = data.fields
    .filter(
      ({ name, role, varies }) =>
        role === 'input' && !varies && !UNLISTED.includes(name) && data.rows[0][name] !== null,
    )
    .map(({ name }) => [name, data.rows[0][name]] as const);
  const fixed = [...Object.entries(data.settings), ...constants].map(([name, cell]) =>
    element('li', { title: labelOf(name) }, shorten(formatSetting(name, cell), 120)),
  );
  const hasStatus = data.fields.some(({ name }) => name === 'status');
  return element(
    'header',
    {},
    element('p', { className: 'kind' }, KIND_NAMES[data.kind]),
    element('h1', {}, data.name),
    warningBox(data),
    element(
      'dl',
      { className: 'tiles' },
      tile('Rows', formatCount(data.total), shape(data)),
      hasStatus && statusTile(data),
      ...runTiles(data.run),
    ),
    fixed.length > 0 && element('ul', { className: 'fixed' }, ...fixed),
    ...fitParts(data.fits),
    ...data.notes.map(note),
  );
}
