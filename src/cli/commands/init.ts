import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { type InitOptions, init } from '../../sets/starter.js';
import { addExamples, pathFlag } from '../flags.js';
import { say } from '../messages.js';

async function act(file: string | undefined, { out = file, force }: InitOptions): Promise<void> {
  if (file !== undefined && file !== out) throw new InputError(`init writes one file, not both ${file} and ${out}`);
  const path = await init({ out, force });
  say(`wrote ${path}; price it with: liqsweep sweep ${path}`);
}

export function define(command: Command): void {
  command
    .argument('[file]', 'where to write it (default: study.yaml)')
    .option('-o, --out <file>', 'the same, as a flag', pathFlag)
    .option('--force', 'overwrite an existing file')
    .action(act);
  addExamples(command, 'liqsweep init', 'liqsweep sweep study.yaml --out study.csv --report study.html');
}
