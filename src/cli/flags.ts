// Flags that several commands share. Their values have the names and types of the library's options.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { BACKENDS, FAR_BOUNDARIES, MESHES, NEAR_BOUNDARIES, SCHEMES } from '../engine/types.js';
import type { Shard } from '../io/metadata.js';
import { DECIMAL_MARKS, plainNumber } from '../io/numbers.js';
import { PARAMETER_DEFAULTS, PARAMETER_NAMES, type ParameterName } from '../model/parameters.js';
import { SAMPLING_METHODS } from '../sampling/sampler.js';
import { parseColumns } from '../sets/keys.js';
import { PARAMETER_MEANINGS } from '../sets/spec.js';
import { DATE_ORDERS } from '../vocabulary/dates.js';

/** Parses the value of a flag that takes one finite number. */
export function numberFlag(text: string): number {
  const value = plainNumber(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

/** Parses the value of a flag that takes names with commas between them and may be repeated. */
export function listFlag(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

/** Parses the value of a flag that takes a path, so that a forgotten one does not swallow the next flag. */
export function pathFlag(text: string): string {
  if (text === '' || text.startsWith('--')) throw new InvalidArgumentError('It must be the name of a file.');
  return text;
}

/** Parses the value of --columns, which may be repeated. */
export function columnsFlag(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  return { ...earlier, ...parseColumns(text) };
}

/** Adds a flag for each parameter. The values stay text, for `parseAxis`. */
export function addParameterFlags(command: Command, names: readonly ParameterName[] = PARAMETER_NAMES): void {
  command.optionsGroup('Parameters:');
  for (const name of names) {
    const fallback = name === 'spot' ? 'the strike' : PARAMETER_DEFAULTS[name];
    command.option(`--${name} <values>`, `${PARAMETER_MEANINGS[name]} (default: ${fallback})`);
  }
  command.optionsGroup('Options:');
}

/** Adds the flags that choose the sets of a sweep: the parameters, pairs, samples and a table. */
export function addSetFlags(command: Command): void {
  addParameterFlags(command);
  command
    .optionsGroup('Sets:')
    .option(
      '--paired <names>',
      'parameters whose lists advance together; repeat it for another group',
      (text, groups: string[][] = []) => [...groups, listFlag(text)],
    )
    .option(
      '--samples <count>',
      'points to draw from parameters given as lin:A:B, log:A:B or normal:MEAN:SD',
      numberFlag,
    )
    .addOption(new Option('--sampler <method>', 'how to draw them; sobol by default').choices(SAMPLING_METHODS))
    .option('--seed <number>', 'seed of the sample (default: 0)', numberFlag)
    .option(
      '--sets <file>',
      'a book with a set in each row: CSV, .xlsx, Parquet or JSON, or - for standard input',
      pathFlag,
    )
    .option(
      '--columns <names>',
      "the book's own names for columns, as spot=Last,sigma=IV%; gamma= says it has none",
      columnsFlag,
    )
    .option('--date <date>', 'the valuation date, from which expiry dates are counted')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(DATE_ORDERS));
  addTableFlags(command);
  command.optionsGroup('Options:');
}

/** Adds a flag for each field of `SolverOptions`. */
export function addSolverFlags(command: Command): void {
  const choice = (flags: string, help: string, choices: readonly string[]) => new Option(flags, help).choices(choices);
  command
    .optionsGroup('Solver:')
    .addOption(choice('--backend <name>', 'auto, the default, takes a hardware GPU, else cpu', BACKENDS))
    .option('--adapter <name>', 'the graphics card or software adapter to run on, as liqsweep devices names it')
    .option(
      '--tol <share>',
      "error allowed in the prices p and q, as a share of the strike or a digital's payout (default: 1e-5)",
      numberFlag,
    )
    .option('--verify <count>', 'sets to check against the double-precision reference: a number, all or 0', (text) =>
      text === 'all' ? text : numberFlag(text),
    )
    .option('--threads <count>', 'threads that plan the work, and on cpu solve it (default: one a core)', numberFlag)
    .option(
      '--workgroup <size>',
      'the fewest invocations a workgroup on the gpu backend (default: by adapter)',
      numberFlag,
    )
    .addOption(choice('--scheme <name>', "bdf2, the default, or one of the paper's", SCHEMES))
    .optionsGroup('A mesh of your own, which is never refined:')
    .addOption(choice('--mesh <kind>', 'how the nodes are spaced', MESHES))
    .option('--alpha <width>', "width of the tavella-randall mesh's dense region, in money", numberFlag)
    .option('--smax <spot>', 'upper end of the mesh', numberFlag)
    .option('--cells <count>', 'cells in space', numberFlag)
    .option('--steps <count>', 'steps in time', numberFlag)
    .option('--richardson', 'extrapolate with a mesh half as fine: half the steps, and under bdf2 half the cells')
    .addOption(choice('--far-boundary <kind>', 'the condition at --smax', FAR_BOUNDARIES))
    .addOption(choice('--near-boundary <kind>', 'the condition at a spot of 0', NEAR_BOUNDARIES))
    .optionsGroup('Options:');
}

/** Adds the flags of `TableOptions`, which settle what a user's table leaves open. */
export function addTableFlags(command: Command): void {
  command
    .option('--sheet <name>', "a workbook's sheet, by name or by number from 1")
    .addOption(
      new Option('--decimal <mark>', "the file's decimal mark, where 1,234 leaves it open").choices(DECIMAL_MARKS),
    )
    .option('--encoding <name>', "the file's encoding if it is not Unicode, such as windows-1250 or shift_jis");
}

export interface OutputFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly summary?: string;
}

/** Adds --out, --force and --summary. `endings` is for the help. */
export function addOutputFlags(
  command: Command,
  endings = '.csv, .tsv, .csv.gz, .json, .jsonl, .parquet or .xlsx',
): void {
  command
    .optionsGroup('Output:')
    .option('-o, --out <file>', `write to a ${endings} file instead of standard output`, pathFlag)
    .option('--force', 'overwrite existing files')
    .option('--summary <file>', 'write the backend, the time taken and what verification found as JSON', pathFlag)
    .optionsGroup('Options:');
}

function shardFlag(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('It must be I/N, such as 0/4, with I from 0.');
  return { index: Number(match[1]), count: Number(match[2]) };
}

/** Adds --resume and --shard. */
export function addPartFlags(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('--resume', 'carry on from where the same command stopped')
    .option('--shard <I/N>', 'solve only part I of N, from 0, for merge to join', shardFlag)
    .optionsGroup('Options:');
}

/** Gives a shared flag the help that is true of this command. */
export function redescribe(command: Command, flag: string, description: string): void {
  for (const option of command.options) if (option.long === flag) option.description = description;
}

/** Ends the command's help with example command lines. */
export function addExamples(command: Command, ...examples: string[]): void {
  command.addHelpText('after', `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`);
}
