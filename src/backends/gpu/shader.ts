import { readFileSync } from 'node:fs';
import { packageFile } from '../../package.js';
import type { Method } from '../backend.js';
import type { Shape } from './shape.js';

const SCHEME_FILES: Record<Method, string[]> = {
  bdf2: ['bdf2'],
  'bdf2-newton': ['bdf2'],
  imex: ['paper', 'imex'],
  linearised: ['paper', 'linearised'],
};

/**
 * The most steps in one dispatch. They fit the smallest uniform buffer, and keep well under the 65,535 iterations after
 * which llvmpipe silently ends a shader's loops: a step can take 75.
 */
export const PASS_STEPS = 512;

const COUNTED_LOOP = /^( *)for \(var i = 0u; i < (NODES|ROUNDS); i\+\+\) \{\n([\s\S]*?)^\1\}$/gm;

/**
 * Joins the .wgsl files for one method and shape. Loops over nodes are unrolled here, since compilers cannot be relied
 * on to do it, and an array that is indexed by a variable lives in memory and not in registers.
 * @param split whether the march takes several dispatches, between which the state is saved
 */
export function shaderSource(method: Method, { invocations, nodes }: Shape, split: boolean): string {
  const counts = { NODES: nodes, ROUNDS: Math.log2(invocations) - 1 };
  const values = {
    INVOCATIONS: `${invocations}u`,
    NODES: `${nodes}u`,
    PASS_STEPS,
    NEWTON: method === 'bdf2-newton',
    SPLIT: split,
  };
  const constants = Object.entries(values)
    .map(([name, value]) => `const ${name} = ${value};\n`)
    .join('');
  const files = ['state', 'tridiagonal', ...SCHEME_FILES[method], 'kernel'];
  const text = files.map((file) => readFileSync(packageFile(`shaders/${file}.wgsl`), 'utf8')).join('\n');
  return (
    constants +
    text
      .replaceAll('\r\n', '\n')
      .replace(COUNTED_LOOP, (_loop, _indent, limit: keyof typeof counts, body: string) =>
        Array.from({ length: counts[limit] }, (_, i) => `{ const i = ${i}u;\n${body}}`).join('\n'),
      )
  );
}
