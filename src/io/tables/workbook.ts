// An .xlsx workbook's sheet.
import readWorkbook from 'read-excel-file/node';
import { type Block, type Bookmark, type Grid, type GridOptions, libraryDetail, RowBlock } from './block.js';
import { cellOf } from './typed-cells.js';
import { hiddenSheets, prepareSheets } from './workbook-parts.js';
import { storedZip, type ZipEntry } from './zip.js';

const BLOCK_ROWS = 4096;
/** A header is looked for among this many rows. */
const HEADER_ROWS = 100;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

/** The most column names in one row that has rows below it. */
function namesIn({ data }: Sheet, isColumnName: GridOptions['isColumnName']): number {
  const counts = data
    .slice(0, Math.min(HEADER_ROWS, data.length - 1))
    .map((row) => row.filter((cell) => typeof cell === 'string' && isColumnName(cell.trim())).length);
  return Math.max(0, ...counts);
}

const listed = (sheets: readonly Sheet[]) => sheets.map(({ sheet }) => `"${sheet}"`).join(', ');

/** The sheet that is asked for, or the only visible one that looks like a table of the kind wanted. */
function chooseSheet(sheets: Sheet[], isHidden: boolean[], name: string, options: GridOptions): Sheet {
  const { sheet: wanted, isColumnName, onWarning } = options;
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => sheet.trim().toLowerCase() === `${wanted}`.trim().toLowerCase());
    const chosen = found ?? sheets[Number(wanted) - 1];
    if (!chosen) throw new Error(`it has no sheet "${wanted}"; --sheet takes one of ${listed(sheets)}`);
    return chosen;
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  const visible = filled.filter((sheet) => !isHidden[sheets.indexOf(sheet)]);
  const choices = visible.length > 0 ? visible : filled;
  const names = choices.map((sheet) => namesIn(sheet, isColumnName));
  const most = Math.max(...names);
  // A sheet of notes or settings has a name a row at most, and a summary has few.
  const tables = choices.filter((_, i) => names[i] === most || (names[i] > 1 && names[i] > most / 2));
  if (tables.length > 1) throw new Error(`the table could be on any of the sheets ${listed(tables)}; give --sheet`);
  const passed = choices.filter((sheet, i) => sheet !== tables[0] && names[i] > 1);
  if (passed.length > 0)
    onWarning?.(`${name}: sheet ${listed(tables)} is read, and not ${listed(passed)}; --sheet chooses`);
  return tables[0] ?? { sheet: '', data: [] };
}

export async function workbookGrid(entries: readonly ZipEntry[], name: string, options: GridOptions): Promise<Grid> {
  const parts = new Map(entries.map((entry) => [entry.name, entry.unpack()]));
  prepareSheets(parts);
  const sheets = await readWorkbook(storedZip(parts), { trim: false }).catch((error) => {
    throw new Error(`it is not a sound workbook${libraryDetail(error)}`);
  });
  const { sheet, data } = chooseSheet(sheets, hiddenSheets(parts), name, options);

  function* blocks(from?: Bookmark): Generator<Block> {
    for (let offset = from?.offset ?? 0; offset < data.length; offset += BLOCK_ROWS) {
      const rows = data
        .slice(offset, offset + BLOCK_ROWS)
        .map((row) => row.map((cell) => cellOf(cell, options.verbatim)));
      yield new RowBlock(
        { offset, line: offset + 1 },
        rows.map((_, row) => offset + 1 + row),
        rows,
      );
    }
  }
  return { format: 'xlsx', unit: sheets.length > 1 ? `sheet "${sheet}", row` : 'row', blocks };
}
