// From a file to quotes in their true units, grouped by series. Importing this module loads the readers of tables.
import { readChain } from '../../../io/chain/read-chain.js';
import { type ConventionOptions, isInCoin, settleSides, settleStrikes, warnOfDisorder } from './conventions.js';
import { eachQuote, type GroupedChain, withSeries } from './series.js';

export interface LoadedChain extends GroupedChain {
  readonly inCoin: boolean;
}

function describeColumns(columns: Readonly<Record<string, string>>): string {
  const used = Object.entries(columns).map(([meaning, name]) =>
    name.toLowerCase() === meaning ? meaning : `${meaning} from "${name}"`,
  );
  return `columns: ${used.join(', ')}`;
}

export async function loadChain(path: string, options: ConventionOptions = {}): Promise<LoadedChain> {
  const chain = await withSeries(await readChain(path, options), options);
  if (chain.isTypedByPosition) await settleSides(chain, options);
  await settleStrikes(chain, options);
  const inCoin = isInCoin(chain, options);
  let { columns } = chain;
  // Exchanges that quote in coin give each expiry's future as its underlying.
  if (inCoin && chain.quotes.has('level')) {
    const { spot, ...others } = columns;
    columns = { ...others, ...(spot && { forward: others.forward ?? spot }) };
    const { quotes } = chain;
    await eachQuote(
      chain,
      ({ forward, level }, index) => quotes.update(index, { forward: forward || level }),
      options.signal,
    );
  }
  options.onNote?.(describeColumns(columns));
  await warnOfDisorder(chain, options);
  return { ...chain, inCoin };
}
