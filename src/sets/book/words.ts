// Columns of words: the payoff, the side, the exercise, cash dividends, and contracts' symbols.
import { InputError } from '../../errors.js';
import { readContract } from '../../vocabulary/contracts.js';
import { bareName, type Role } from '../../vocabulary/names.js';
import { readOptionWords, textParameter } from '../../vocabulary/parameters.js';
import { readExercise, readOptionType, readSide, readTruth } from '../../vocabulary/values.js';
import { withYears } from '../expiries.js';
import { type Book, type Candidate, fits, misfit, type Verdict, waysToChoose } from './candidate.js';
import { textReader } from './cells.js';

/** What a text says of the parameter, if it is one of the known ways to say it. */
type Reading = (text: string) => string | undefined;

/** What true and false mean in each kind of column that holds them. */
const TRUTHS: Partial<Record<Role, readonly [yes: string, no: string]>> = {
  isCall: ['call', 'put'],
  isPut: ['put', 'call'],
  isAmerican: ['american', 'european'],
  isEuropean: ['european', 'american'],
  isLong: ['buyer', 'writer'],
  isShort: ['writer', 'buyer'],
};

/** 1 and −1, which count only in a column that shows a −1: 1 beside 0 or 2 could mean either. */
function bySign({ column }: Candidate, plus: string, minus: string): Reading {
  const isSigned = column.numbers.includes(-1) && column.numbers.every((value) => Math.abs(value) === 1);
  return (text) => (isSigned && Math.abs(Number(text)) === 1 ? (Number(text) > 0 ? plus : minus) : undefined);
}

function readingOf(candidate: Candidate): Reading {
  const { name, role } = candidate;
  const truths = TRUTHS[role];
  if (truths) return (text) => (readTruth(text) === undefined ? undefined : truths[readTruth(text) ? 0 : 1]);
  if (name === 'exdiv') return (text) => (/@|^none$/i.test(text) ? text : undefined);
  if (name === 'exercise') return (text) => readExercise(text) ?? readOptionWords(text).exercise;
  const signed = name === 'side' ? bySign(candidate, 'buyer', 'writer') : bySign(candidate, 'call', 'put');
  const hasSigns =
    name === 'side' ? role !== 'type' : !candidate.column.meanings.some((other) => other.role === 'side');
  return (text) => {
    const word = name === 'side' ? (readSide(text) ?? readOptionWords(text).side) : readOptionWords(text).payoff;
    return word ?? (name === 'payoff' && /(?:call|put)\s*@/i.test(text) ? text : hasSigns ? signed(text) : undefined);
  };
}

/** `American put` says more than the payoff, and the rest must not be lost. */
function checkNothingLost(book: Book, text: string): void {
  const words = readOptionWords(text);
  if (words.exercise === 'american' && !book.given.has('exercise'))
    throw new InputError(`"${text}" gives an exercise, but most rows do not; give that a column of its own`);
  if (words.side === 'writer' && !book.given.has('side'))
    throw new InputError(`"${text}" gives a side, but most rows do not; give that a column of its own`);
}

/** Under `type`, 0 and 1 may be any two kinds of row. Under `call_put` they are calls and puts, but which is which? */
function codedPayoffs({ name, column, role, standing }: Candidate): Verdict | undefined {
  const isCoded = column.texts.length > 0 && column.texts.every((text) => readTruth(text) !== undefined);
  if (name !== 'payoff' || role !== 'type' || standing !== 'usual' || !isCoded) return undefined;
  const text = `column "${column.name}" holds ${column.texts[0]}, which could stand for a call or a put; give ${waysToChoose(name, column)}`;
  return /call|put|cp|pc|opt/.test(bareName(column.name)) ? { doubt: text } : { unfit: text };
}

/** One whole word shows what a column is, where a letter might be a grade. Its other cells must then be read too. */
function showsItself({ name, column, role, standing }: Candidate): boolean {
  if (name === 'side' || TRUTHS[role]) return false;
  // Under `type`, European may stand beside Asian, which says nothing of exercise.
  const exercise = role === 'type' ? /american/i : /american|european/i;
  const word = name === 'exdiv' ? /@/ : name === 'exercise' ? exercise : /(?<![a-z])(?:call|put)s?(?![a-z])/i;
  return (standing !== 'vague' || name === 'exercise') && column.texts.some((text) => word.test(text));
}

/** Whether the column is to be read, if `count` of its cells are known words. */
function isToBeRead(candidate: Candidate, count: number): boolean {
  const { name, column, role, standing } = candidate;
  if (standing === 'chosen' || showsItself(candidate)) return true;
  // Released tables could use these two names for anything, and chains put calls and puts under `side`.
  if (name === 'exercise' && !TRUTHS[role]) return count > 0 && count === column.texts.length;
  const isFree = name === 'exdiv' || (name === 'side' && column.texts.some(readOptionType));
  return fits(standing === 'exact' && isFree ? { ...candidate, standing: 'usual' } : candidate, count);
}

export function judgeWords(book: Book, candidate: Candidate): Verdict {
  const { name, column, role, standing } = candidate;
  const reading = readingOf(candidate);
  // Under `type` a letter is a payoff's or nothing: an A or an S there is no exercise or side.
  const needsWords = role === 'type' && name !== 'payoff' && standing !== 'chosen';
  const isKnown = (text: string) => reading(text) !== undefined && (text.length > 2 || !needsWords);
  if (!isToBeRead(candidate, column.texts.filter(isKnown).length))
    return codedPayoffs(candidate) ?? misfit(candidate, isKnown);
  const read = textReader(book, candidate, (text) => {
    if (text === '' && name === 'exercise') return 'european';
    if (text === '' && name !== 'exdiv') throw new InputError(`${name} is empty`);
    if (name === 'payoff') checkNothingLost(book, text);
    const isPlainOption = name === 'exercise' && readOptionWords(text).payoff !== undefined;
    if (name === 'exdiv') return textParameter(name, withYears(text, book.spec));
    return textParameter(name, reading(text) ?? (isPlainOption ? 'european' : text));
  });
  const yes = TRUTHS[role] ? 'true' : '1';
  return { column, read, how: reading(yes) && `${yes} for ${reading(yes)}` };
}

/** A column of symbols such as `SPY260320C00660000` gives the payoff and the strike. */
export function judgeSymbols(book: Book, candidate: Candidate): Verdict {
  const { name, column } = candidate;
  const partOf = (text: string) => readContract(text)?.[name === 'payoff' ? 'type' : 'strike'];
  if (!column.texts.some(partOf)) return { unfit: undefined };
  const read = textReader(book, candidate, (text) => {
    const part = partOf(text);
    if (part === undefined) throw new InputError(`"${text}" is not the symbol of an option`);
    return part;
  });
  return { column, read };
}
