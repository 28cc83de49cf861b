// Prepares a workbook for the library, which would lose what a cell shows and believe any address.
import { LIMITS, pastLimit } from './limits.js';

const attribute = (tag: string, name: string) => new RegExp(`\\s${name}=["']([^"']*)`).exec(tag)?.[1];

/** The opening tags of an element, whatever its namespace. */
const tagsOf = (xml: string, name: string) => xml.match(new RegExp(`<(?:\\w+:)?${name}[\\s/>][^<]*`, 'g')) ?? [];

/** Whether each style of cell shows its number as a percentage. */
function percentStyles(xml: string): boolean[] {
  const code = (tag: string) => /formatCode="([^"]*)/.exec(tag)?.[1].replace(/&quot;.*?&quot;|[\\_*]./g, '') ?? '';
  const custom = new Map(
    tagsOf(xml.split(/<(?:\w+:)?dxfs/)[0], 'numFmt').map((tag) => [attribute(tag, 'numFmtId'), code(tag)]),
  );
  const [, styles = ''] = xml.split(/<\/?(?:\w+:)?cellXfs/);
  return tagsOf(styles, 'xf').map((tag) => {
    const id = attribute(tag, 'numFmtId');
    return custom.get(id)?.includes('%') ?? (id === '9' || id === '10');
  });
}

/** Moves the decimal point, and never leaves three decimals, which could be taken for thousands. */
function percentText(value: number): string {
  const [digits, exponent] = value.toExponential().split('e');
  return `${`${Number(`${digits}e${Number(exponent) + 2}`)}`.replace(/\.\d{3}$/, '$&0')}%`;
}

const CELL =
  /<((?:\w+:)?)c(\s[^<>]*[^<>/])>(<(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>)?)?(?:<(?:\w+:)?v\s?\/>|<(?:\w+:)?v>([^<]*)<\/(?:\w+:)?v>)?<\/(?:\w+:)?c>/g;

/** Makes text of percentages, of errors such as #REF!, and of formulas that were never computed: none is a blank. */
function withCellsAsShown(xml: string, isPercent: readonly boolean[]): string {
  if (!isPercent.includes(true) && !/ t="e"|<(?:\w+:)?f\b/.test(xml)) return xml;
  return xml.replace(CELL, (cell, space: string, tag: string, formula?: string, value?: string) => {
    const type = / t="(\w+)"/.exec(tag)?.[1] ?? 'n';
    const asText = (text: string) =>
      `<${space}c${tag.replace(/ t="\w+"/, '')} t="str"><${space}v>${text}</${space}v></${space}c>`;
    if (!value) return formula && type !== 'str' ? asText('a formula with no saved value') : cell;
    if (type === 'e') return asText(value);
    const isShare =
      type === 'n' && isPercent[Number(/ s="(\d+)"/.exec(tag)?.[1] ?? 0)] && Number.isFinite(Number(value));
    return isShare ? asText(percentText(Number(value))) : cell;
  });
}

/** The cells that the library would make room for: all up to the last row and the last filled column. */
function areaOf(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, digits, isEmpty] of xml.matchAll(/\sr\s*=\s*["']([A-Za-z]*)([^"'<]*)["'][^<>/]*(\/?)/g)) {
    const column = [...letters.toUpperCase()].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    rows = Math.max(rows, Number(digits));
    if (!isEmpty) columns = Math.max(columns, column);
  }
  return rows * columns;
}

export function prepareSheets(parts: Map<string, Buffer>): void {
  // Latin-1 gives every byte back as it was.
  const isPercent = percentStyles(parts.get('xl/styles.xml')?.toString('latin1') ?? '');
  let area = 0;
  for (const [name, data] of parts) {
    if (!data.includes('sheetData')) continue;
    const xml = data.toString('latin1');
    area += areaOf(xml);
    if (!(area <= LIMITS.workbookCells)) throw pastLimit('its sheets span', LIMITS.workbookCells, 'cells');
    parts.set(name, Buffer.from(withCellsAsShown(xml, isPercent), 'latin1'));
  }
}

/** Whether each sheet is hidden, in the workbook's order. */
export function hiddenSheets(parts: ReadonlyMap<string, Buffer>): boolean[] {
  const tags = tagsOf(parts.get('xl/workbook.xml')?.toString() ?? '', 'sheet');
  return tags.map((tag) => /hidden/i.test(attribute(tag, 'state') ?? ''));
}
