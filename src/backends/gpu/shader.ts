// Puts a shader together from the files of shaders/, for one method and shape.
import { SHADERS } from '../../generated/shaders.js';
import { NODE, OBSTACLE, OUTCOME, SAMPLE, STEP, SYSTEM } from '../../numerics/layout.js';
import { type Batch, MAX_ITERATIONS, type Method } from '../backend.js';
import { iterates, MOST_RELAYED, PASS_STEPS, type Shape } from './shape.js';

/**
 * The words of the uniform buffer, which the steps that all systems share follow. Of those, one after which a slice is
 * recorded has its `tau` negated. A dispatch takes the steps from `start` up to `end`, and the next slice to record is
 * `slice`. The words from `systems` on say where the batch's tables begin, in elements of their buffers.
 */
export const PASS = [
  ...['count', 'nodes', 'steps', 'width', 'slices', 'start', 'end', 'slice'],
  ...['systems', 'meshes', 'grid', 'obstacles', 'outcomes', 'samples', 'saved', 'unused'],
] as const;

const SCHEME_FILES: Record<Method, (keyof typeof SHADERS)[]> = {
  bdf2: ['bdf2'],
  'bdf2-newton': ['bdf2'],
  imex: ['paper', 'imex'],
  linearised: ['paper', 'linearised'],
};

const CONSTANT_IF = /^( *)if (!?)([A-Z]+) \{\n([\s\S]*?)^\1\}\n/m;
const COUNTED_LOOP = /^( *)for \(var i = 0u; i < (NODES|ROUNDS); i\+\+\) \{\n([\s\S]*?)^\1\}$/gm;

type Layout = Readonly<Record<string, number>>;

function structOf(name: string, layout: Layout): string {
  return `struct ${name} { ${Object.keys(layout).map((field) => `${field}: f32`)} }`;
}

/** A row that is read from `tables`, four fields to an element. */
function inputRow(name: string, layout: Layout): string {
  const size = Object.keys(layout).length / 4;
  const loads = Array.from({ length: size }, (_, k) => `let v${k} = tables[table + ${size} * index + ${k}];`);
  const fields = Object.values(layout).map((at) => `v${at >> 2}[${at % 4}]`);
  return `${structOf(name, layout)}
fn ${name.toLowerCase()}At(table: u32, index: u32) -> ${name} { ${loads.join(' ')} return ${name}(${fields}); }`;
}

/** A row that is one element of `results`. */
function outputRow(name: string, layout: Layout): string {
  return `${structOf(name, layout)}
fn from${name}(row: ${name}) -> vec2f { return vec2f(${Object.keys(layout).map((field) => `row.${field}`)}); }
fn to${name}(v: vec2f) -> ${name} { return ${name}(v.x, v.y); }`;
}

const DECLARATIONS = [
  `struct Pass { ${PASS.map((word) => `${word}: u32`)}, sharedGrid: array<Step, ${PASS_STEPS}> }`,
  `const MAX_ITERATIONS = ${MAX_ITERATIONS}u;`,
  ...Object.entries({ System: SYSTEM, Node: NODE, Step: STEP, Obstacle: OBSTACLE }).map((row) => inputRow(...row)),
  ...Object.entries({ Outcome: OUTCOME, Sample: SAMPLE }).map((row) => outputRow(...row)),
].join('\n');

/** A body with names of its own needs a block of its own. */
function unrolled(body: string, i: number): string {
  const text = body.replace(/\bi\b/g, `${i}u`);
  return /\b(let|const)\b/.test(body) ? `{\n${text}}\n` : text;
}

/** Names the shader that a batch needs in a shape. */
export function shaderName({ method, obstacles }: Batch, shape: Shape): string {
  const kind = shape.split ? 'split' : shape.cooperative ? 'cooperative' : 'batched';
  return `${method}${obstacles ? ' american' : ''} ${kind} ${shape.invocations}×${shape.nodes}`;
}

/**
 * Loops over nodes are unrolled here, since compilers cannot be relied on to do it, and an array that is indexed by a
 * variable lives in memory and not in registers.
 */
export function shaderSource(batch: Batch, { invocations, nodes, cooperative, split }: Shape): string {
  const american = batch.obstacles !== undefined;
  const counts = { INVOCATIONS: invocations, NODES: nodes, ROUNDS: Math.log2(invocations) };
  const flags: Record<string, boolean> = {
    COOPERATIVE: cooperative,
    SPLIT: split,
    AMERICAN: american,
    NEWTON: batch.method === 'bdf2-newton',
    ITERATES: iterates(batch),
    PREPARES: american || iterates(batch),
    PINS: american && iterates(batch),
  };
  const files: (keyof typeof SHADERS)[] = ['state', ...SCHEME_FILES[batch.method], 'thomas', 'step', 'kernel'];
  if (american) files.push('exercise');
  if (flags.ITERATES) files.push('iteration');
  files.push(
    ...(cooperative
      ? (['sharing', invocations <= MOST_RELAYED ? 'relay' : 'scan', 'cooperative'] as const)
      : (['batched'] as const)),
  );
  let text = files.map((file) => SHADERS[file]).join('\n');
  while (CONSTANT_IF.test(text)) {
    text = text.replace(CONSTANT_IF, (_if, _indent, not, flag, body) => (flags[flag] === (not === '') ? body : ''));
  }
  return [
    ...Object.entries(counts).map(([name, count]) => `const ${name} = ${count}u;`),
    ...Object.entries(flags).map(([name, flag]) => `const ${name} = ${flag};`),
    DECLARATIONS,
    text.replace(COUNTED_LOOP, (_loop, _indent, limit: keyof typeof counts, body: string) =>
      Array.from({ length: counts[limit] }, (_, i) => unrolled(body, i)).join(''),
    ),
  ].join('\n');
}
