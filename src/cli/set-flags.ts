import { Command } from 'commander';
import { define as defineSweep } from './commands/sweep.js';

/** Adds the flags with which `sweep` chooses its sets: the parameters, pairs, samples and a table. */
export function addSetFlags(command: Command): void {
  const sweep = new Command();
  defineSweep(sweep);
  for (const option of sweep.options) {
    if (['Parameters:', 'Sets:'].includes(option.helpGroupHeading ?? '')) command.addOption(option);
  }
}

/** Gives a shared flag the help that is true of this command. */
export function redescribe(command: Command, flag: string, description: string): void {
  for (const option of command.options) if (option.long === flag) option.description = description;
}
