import type * as Plot from '@observablehq/plot';
import type { Row } from '../data.js';
import type { Key, Legend } from './colour.js';
import type { Scale } from './scale.js';

/** A row, and where it is drawn. */
export interface Point {
  readonly x: number;
  readonly y: number;
  readonly row: Row;
}

export interface Chart {
  readonly title: string;
  readonly subtitle?: string;
  /** The parameters, for a chart whose page shows them. A saved file has them after the subtitle. */
  readonly setting?: string;
  readonly x: Scale;
  readonly y: Scale;
  readonly marks: readonly Plot.Markish[];
  readonly legend?: Legend;
  /** Keys below the chart, for what the legend leaves out. */
  readonly keys?: readonly Key[];
  /** Whether it needs the whole width of a page. */
  readonly wide?: boolean;
  /** What the pointer can rest on, and the columns that it then shows. */
  readonly points: readonly Point[];
  readonly hover: readonly string[];
  /** Flagged rows, drawn as crosses. Those without a y sit on the bottom edge. */
  readonly flagged?: readonly Point[];
  /** Flagged rows that the chart would not otherwise show, drawn as rings. */
  readonly flaggedElsewhere?: readonly Point[];
  /** A map fills its frame and has no grid lines. A list has a line of text for each y. Panels divide x themselves. */
  readonly form?: 'map' | 'list' | 'panels';
}

/** Places rows by two of their columns. */
export function place(rows: readonly Row[], x: Scale, across: string, y: Scale, up: string): Point[] {
  return rows.map((row) => ({ x: x.at(row[across]), y: y.at(row[up]), row }));
}
