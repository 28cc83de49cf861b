import { numberOf, type ReportData, type Row } from '../data.js';
import { inputFields } from './common.js';

/** Gives a result that has both sides of its sets, and no column `spread`, that column. */
export function withSpread(data: ReportData): ReportData {
  const inputs = inputFields(data).map(({ name }) => name);
  if (!inputs.includes('side') || data.fields.some(({ name }) => name === 'spread')) return data;
  const others = inputs.filter((name) => name !== 'side');
  const keyOf = (row: Row) => JSON.stringify(others.map((name) => row[name]));
  const [bids, asks] = ['buyer', 'writer'].map(
    (side) =>
      new Map(
        data.rows.filter((row) => row.side === side && row.status === 'ok').map((row) => [keyOf(row), numberOf(row.p)]),
      ),
  );
  const add = (row: Row): Row => {
    const key = keyOf(row);
    const spread = numberOf(asks.get(key)) - numberOf(bids.get(key));
    return { ...row, spread: Number.isNaN(spread) ? null : Math.max(spread, 0) };
  };
  const rows = data.rows.map(add);
  if (rows.every(({ spread }) => spread === null)) return data;
  const field = { name: 'spread', role: 'value', numeric: true, varies: true } as const;
  return { ...data, rows, strays: data.strays.map(add), fields: [...data.fields, field] };
}
