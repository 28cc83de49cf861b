// What a value may be called. Each reader takes a trimmed text, and gives undefined or NaN for one it does not know.
import { type DecimalMark, localNumber } from '../io/numbers.js';

export type OptionType = 'call' | 'put';

export const DAYS_A_YEAR = 365;

/** `C`, `Put`, `calls`, `CE`, `call option`. */
export function readOptionType(text: string): OptionType | undefined {
  if (/^c(?:alls?|[ea])?(?:[ _-]?option)?$/i.test(text)) return 'call';
  return /^p(?:uts?|[ea])?(?:[ _-]?option)?$/i.test(text) ? 'put' : undefined;
}

/** `True`, `no`, `Y`, `0`, and what spreadsheets write in German, French and Spanish. */
export function readTruth(text: string): boolean | undefined {
  if (/^(?:true|t|yes|y|1(?:[.,]0+)?|wahr|vrai|verdadero)$/i.test(text)) return true;
  return /^(?:false|f|no|n|0(?:[.,]0+)?|falsch|faux|falso)$/i.test(text) ? false : undefined;
}

/** `buy`, `long`, `B`; `sell`, `short`, `S`. */
export function readSide(text: string): 'buyer' | 'writer' | undefined {
  if (/^(?:buy(?:er)?|bought|bot|long|holder|[bl]|bto|buy[ _-]?to[ _-]?open)$/i.test(text)) return 'buyer';
  return /^(?:writ(?:er?|ten)|sell(?:er)?|sold|sld|short|s|sto|sell[ _-]?to[ _-]?open)$/i.test(text)
    ? 'writer'
    : undefined;
}

/** `American`, `A`, `amer`; `European`, `E`, `euro`. */
export function readExercise(text: string): 'american' | 'european' | undefined {
  if (/^(?:a|am|amer|american(?:[ _-]?style)?)$/i.test(text)) return 'american';
  return /^(?:e|eu|euro?|european(?:[ _-]?style)?)$/i.test(text) ? 'european' : undefined;
}

const TENOR_PART =
  /\s*(\d[\d.,]*|[.,]\d+)[\s-]*(?:(d(?:ays?|te)?)|(w(?:ks?|eeks?)?)|(m(?:os?|ths?|onths?)?)|y(?:rs?|ears?)?)(?![a-z])/iy;

/** Years from `30d`, `2w`, `3m`, `1y6m` or `18 months`. A day is 1/365 of a year and a month 1/12. */
export function readTenor(text: string, mark: DecimalMark = 'point'): number {
  let years = 0;
  TENOR_PART.lastIndex = 0;
  do {
    const match = TENOR_PART.exec(text);
    if (!match) return Number.NaN;
    const [, digits, days, weeks, months] = match;
    const count = localNumber(digits, mark);
    years += days ? count / DAYS_A_YEAR : weeks ? (7 * count) / DAYS_A_YEAR : months ? count / 12 : count;
  } while (TENOR_PART.lastIndex < text.length);
  return years;
}
