// Columns of words: the payoff, the side, the exercise, cash dividends, and contracts' symbols.
import { InputError } from '../../errors.js';
import { readContract } from '../../vocabulary/contracts.js';
import { bareName } from '../../vocabulary/names.js';
import { readOptionWords, textParameter } from '../../vocabulary/parameters.js';
import { readExercise, readOptionType, readSide, readTruth } from '../../vocabulary/values.js';
import { withYears } from '../expiries.js';
import { type Book, type Candidate, fits, misfit, type Verdict, waysToChoose } from './candidate.js';
import { textReader } from './cells.js';

/** What a text says of the parameter, if it is one of the known ways to say it. */
type Reading = (text: string) => string | undefined;

const byTruth =
  (yes: string, no: string): Reading =>
  (text) => {
    const truth = readTruth(text);
    return truth === undefined ? undefined : truth ? yes : no;
  };

/** 1 and −1, which count only in a column that shows a −1: 1 beside 0 or 2 could mean either. */
function bySign({ column }: Candidate, plus: string, minus: string): Reading {
  const isSigned = column.numbers.includes(-1) && column.numbers.every((value) => Math.abs(value) === 1);
  return (text) => (isSigned && Math.abs(Number(text)) === 1 ? (Number(text) > 0 ? plus : minus) : undefined);
}

function readingOf(candidate: Candidate): Reading {
  const { name, role } = candidate;
  if (role === 'isCall') return byTruth('call', 'put');
  if (role === 'isPut') return byTruth('put', 'call');
  if (role === 'isAmerican') return byTruth('american', 'european');
  if (name === 'exdiv') return (text) => (/@|^none$/i.test(text) ? text : undefined);
  if (name === 'exercise') return (text) => readExercise(text) ?? readOptionWords(text).exercise;
  const signed = name === 'side' ? bySign(candidate, 'buyer', 'writer') : bySign(candidate, 'call', 'put');
  const hasSigns = role === (name === 'side' ? 'direction' : 'type') || role === 'side';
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

export function judgeWords(book: Book, candidate: Candidate): Verdict {
  const { name, column, role, standing } = candidate;
  const reading = readingOf(candidate);
  // Under `type` a letter is a payoff's or nothing: an A or an S there is no exercise or side.
  const needsWords = role === 'type' && name !== 'payoff' && standing !== 'chosen';
  const isKnown = (text: string) => reading(text) !== undefined && (text.length > 2 || !needsWords);
  const known = column.texts.filter(isKnown);
  // One whole word shows what a column is, where a letter might be a grade.
  const hasWord =
    name === 'exercise'
      ? known.some((text) => /americ|europ/i.test(text)) &&
        (role !== 'type' || known.some((text) => /americ/i.test(text)))
      : standing !== 'vague' && name !== 'side' && known.some((text) => text.length > 2);
  // Released tables could use the last two names for anything, and chains put calls and puts under `side`.
  const isFree = name === 'exercise' || name === 'exdiv' || (name === 'side' && column.texts.some(readOptionType));
  const judged = standing === 'exact' && isFree ? { ...candidate, standing: 'usual' as const } : candidate;
  const hasOtherLetters = name === 'exercise' && standing !== 'chosen' && known.length < column.texts.length;
  const isFlag = role.startsWith('is') && standing !== 'chosen';
  if (
    isFlag
      ? known.length === 0 || known.length < column.texts.length / 2
      : !hasWord && (hasOtherLetters || !fits(judged, known.length))
  ) {
    return codedPayoffs(judged) ?? misfit(judged, isKnown);
  }
  const read = textReader(book, candidate, (text) => {
    if (text === '' && name === 'exercise') return 'european';
    if (text === '' && name !== 'exdiv') throw new InputError(`${name} is empty`);
    if (name === 'payoff') checkNothingLost(book, text);
    const isPlainOption = name === 'exercise' && readOptionWords(text).payoff !== undefined;
    if (name === 'exdiv') return textParameter(name, withYears(text, book.spec));
    return textParameter(name, reading(text) ?? (isPlainOption ? 'european' : text));
  });
  const [yes] = role.startsWith('is') ? [reading('true')] : [reading('1')];
  return { column, read, how: yes && `${role.startsWith('is') ? 'true' : '1'} for ${yes}` };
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
