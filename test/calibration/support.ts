import { calibrate } from '../../src/studies/calibration/calibrate.js';
import { loadChain } from '../../src/studies/calibration/market/load.js';
import { workspace } from '../support/cli.js';

/** Runs `work` on a file with this content, and adds all that it said. */
async function heard(work, content, options, name = 'chain.csv') {
  const said = [];
  const listening = {
    onNote: (note) => said.push(note),
    onWarning: (text) => said.push(`warning: ${text}`),
    ...options,
  };
  const result = await work(workspace({ [name]: content }).path(name), listening);
  return { ...result, said: said.join('\n') };
}

export const quotesOf = ({ quotes }) => Array.from({ length: quotes.length }, (_, i) => quotes.at(i));

/** Loads a chain, runs `then` on it, and gives its quotes as an array. */
export function read(content, options = {}, name = undefined, then = async () => {}) {
  const work = async (path, given) => {
    const chain = await loadChain(path, given);
    await then(chain, given);
    return { ...chain, quotes: quotesOf(chain) };
  };
  return heard(work, content, options, name);
}

export function solve(content, options = {}, name = undefined) {
  return heard(calibrate, content, { backend: 'cpu', threads: 1, verify: 2, ...options }, name);
}
