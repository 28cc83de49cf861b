// Opens sets as a command would, and keeps what it says.
import { resolveSpec } from '../../src/sets/resolve.js';
import { openSets } from '../../src/sets/source.js';
import { workspace } from './cli.js';

/** Gives the first `most` sets, with the warnings and notes. */
export async function openAloud(options, most = 100) {
  const [warnings, notes] = [[], []];
  const listeners = { onWarning: (message) => warnings.push(message), onNote: (message) => notes.push(message) };
  const { count, at, file } = await openSets(await resolveSpec({ ...options, ...listeners }));
  return { sets: Array.from({ length: Math.min(count, most) }, (_, index) => at(index)), file, warnings, notes };
}

/** Call inside a test. */
export function openBook(content, options = {}, most = 100) {
  return openAloud({ sets: workspace({ 'book.csv': content }).path('book.csv'), ...options }, most);
}
