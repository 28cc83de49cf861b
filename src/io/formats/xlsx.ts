// A workbook with one sheet. It is streamed, and dated alike every time, so that the same rows give the same bytes.
import { Zip, ZipDeflate } from 'fflate';
import type { ResultMetadata } from '../metadata.js';
import type { Batch, Column } from '../table.js';
import { round } from './digits.js';
import { groupBatch, type RowGroup } from './row-group.js';

const LONGEST_TEXT = 32_767;
/** What a member of a zip file without the 64-bit extension can hold. */
const LARGEST_SHEET = 2 ** 32 - 1;
const SLICE_ROWS = 1024;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET = 'xl/worksheets/sheet1.xml';

const override = (part: string, type: string) =>
  `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

function relationships(targets: Record<string, string>): string {
  const links = Object.entries(targets).map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join('')}</Relationships>`;
}

const FIXED_PARTS = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    '<Default Extension="xml" ContentType="application/xml"/>' +
    `${override('xl/workbook.xml', 'sheet.main')}${override(SHEET, 'worksheet')}${override('xl/styles.xml', 'styles')}</Types>`,
  '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets><sheet name="results" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  // The second style is the format Text, so that a cell stays text even when it is edited.
  'xl/styles.xml':
    `<styleSheet xmlns="${MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>' +
    '<cellXfs count="2"><xf numFmtId="0" xfId="0"/><xf numFmtId="49" xfId="0" applyNumberFormat="1"/></cellXfs>' +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
};

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';

function columnLetters(column: number): string {
  return (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** A character that XML cannot hold is written _xHHHH_, and so is the underscore of text that looks like that. */
function escapeText(text: string): string {
  const coded = (character: string) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text
    .replace(/_(?=x[\da-fA-F]{4})|[^\t\n -\ufffd]/g, coded)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

function cellXml(place: string, cell: number | string, { name, type }: Column): string {
  if (typeof cell === 'number') {
    const x = type === 'value' || type === 'error' ? round(cell, type) : cell;
    return Number.isFinite(x) ? `<c r="${place}"><v>${x}</v></c>` : '';
  }
  if (cell.length > LONGEST_TEXT) {
    throw new Error(
      `cell ${place}, in the column ${name}, has more than the ${LONGEST_TEXT} characters that Excel allows`,
    );
  }
  return cell && `<c r="${place}" s="1" t="inlineStr"><is><t xml:space="preserve">${escapeText(cell)}</t></is></c>`;
}

async function* sheetXml(groups: AsyncIterable<RowGroup>, { columns, rows }: ResultMetadata): AsyncGenerator<string> {
  const letters = columns.map((_, column) => columnLetters(column));
  let line = 0;
  const rowXml = (batch: Batch, row: number) => {
    line++;
    const cells = columns.map((column, i) => cellXml(letters[i] + line, batch[i][row], column));
    return `<row r="${line}">${cells.join('')}</row>`;
  };
  const names = columns.map(({ name }) => [name]);
  yield `${XML}<worksheet xmlns="${MAIN}"><dimension ref="A1:${letters.at(-1)}${rows + 1}"/>${FROZEN_HEADER}<sheetData>`;
  yield rowXml(names, 0);
  for await (const group of groups) {
    const batch = groupBatch(group);
    for (let from = 0; from < group.rows; from += SLICE_ROWS) {
      const length = Math.min(SLICE_ROWS, group.rows - from);
      yield Array.from({ length }, (_, row) => rowXml(batch, from + row)).join('');
    }
  }
  yield '</sheetData></worksheet>';
}

export async function* convert(groups: AsyncIterable<RowGroup>, metadata: ResultMetadata): AsyncGenerator<Uint8Array> {
  const zipped: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    zipped.push(bytes);
  });
  const member = (name: string) => {
    const stream = Object.assign(new ZipDeflate(name, { level: 2 }), { mtime: new Date(2000, 0, 1) });
    zip.add(stream);
    return stream;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS)) member(name).push(Buffer.from(XML + xml), true);
  const sheet = member(SHEET);
  let size = 0;
  for await (const xml of sheetXml(groups, metadata)) {
    const bytes = Buffer.from(xml);
    size += bytes.length;
    if (size > LARGEST_SHEET) throw new Error('its sheet would pass 4 GB, which is too much for a workbook');
    sheet.push(bytes);
    yield Buffer.concat(zipped.splice(0));
  }
  sheet.push(new Uint8Array(0), true);
  zip.end();
  yield Buffer.concat(zipped);
}
