// These types are public, so they import nothing that needs the types of Node.
import type { DecimalMark } from '../numbers.js';

export interface DecodingOptions {
  /** The encoding of a file that is not Unicode, such as `windows-1250`. Without it, windows-1252 is assumed aloud. */
  readonly encoding?: string;
  readonly onWarning?: (message: string) => void;
}

/** What users can say of a table. */
export interface TableOptions extends DecodingOptions {
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string;
  /** Settles numbers such as 1,234 and 1.234 where nothing else in the file does. */
  readonly decimal?: DecimalMark;
  readonly signal?: AbortSignal;
}
