import type * as Plot from '@observablehq/plot';
import type { Row } from '../data.js';
import type { Legend } from './colour.js';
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
  readonly x: Scale;
  readonly y: Scale;
  readonly marks: readonly Plot.Markish[];
  readonly legend?: Legend;
  /** What the pointer can rest on, and the columns that it then shows. */
  readonly points: readonly Point[];
  readonly hover: readonly string[];
  /** Flagged rows, drawn as crosses. Those without a y sit on the bottom edge. */
  readonly flagged?: readonly Point[];
  /** Flagged rows that the chart would not otherwise show, drawn as rings. */
  readonly flaggedElsewhere?: readonly Point[];
  /** A map fills its frame and has no grid lines. A list has a line of text for each y. */
  readonly form?: 'map' | 'list';
}

/** Places rows by two of their columns. */
export function place(rows: readonly Row[], x: Scale, across: string, y: Scale, up: string): Point[] {
  return rows.map((row) => ({ x: x.at(row[across]), y: y.at(row[up]), row }));
}
