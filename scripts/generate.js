// Writes src/generated: the shaders' text and the compiled WebAssembly as modules, so that the engine reads no file.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const NOTICE = '// Made by scripts/generate.js.';

const textsIn = (folder, extension) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => [
      file.slice(0, -extension.length),
      readFileSync(`${folder}/${file}`, 'utf8').replaceAll('\r\n', '\n'),
    ]);

function writeModule(path, notice, name, entries) {
  const keys = entries.map(([key]) => `'${key}'`).join(' | ');
  const value = JSON.stringify(Object.fromEntries(entries), null, 2);
  writeFileSync(path, `${notice}\nexport const ${name}: Readonly<Record<${keys}, string>> = ${value};\n`);
}

/** AssemblyScript's constants for the rows of src/numerics/layout.ts. */
async function layoutConstants() {
  const contents = `export * from './src/numerics/layout.ts'; export * from './src/backends/backend.ts';`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
  });
  const { LAYOUTS, MAX_ITERATIONS } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  const constants = Object.entries(LAYOUTS).flatMap(([row, fields]) => [
    ...Object.entries(fields).map(([field, at]) => [`${row}_${field.replace(/[A-Z]/g, '_$&').toUpperCase()}`, at]),
    [`${row}_SIZE`, Object.keys(fields).length],
  ]);
  const lines = [...constants, ['MAX_ITERATIONS', MAX_ITERATIONS]].map(([name, at]) => `export const ${name} = ${at};`);
  return `${NOTICE}\n${lines.join('\n')}\n`;
}

async function compile(american, double) {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = '--enable simd --runtime stub --optimizeLevel 3 --shrinkLevel 0 --noAssert --disableWarning 112';
  const values = `--use AMERICAN=${Number(american)} --use DOUBLE=${Number(double)}`;
  let binary;
  const { error, stderr } = await asc.main(`wasm/kernel.ts --outFile kernel.wasm ${flags} ${values}`.split(' '), {
    writeFile: (_name, bytes) => {
      binary = bytes;
    },
  });
  if (error) throw new Error(stderr.toString());
  return [`${american ? 'american' : 'european'}${double ? 64 : 32}`, Buffer.from(binary).toString('base64')];
}

for (const folder of ['src/generated', 'wasm/generated']) mkdirSync(folder, { recursive: true });
const shaders = textsIn('shaders', '.wgsl').map(([name, text]) => [name, text.replace(/^ *\/\/.*\n/gm, '')]);
writeModule('src/generated/shaders.ts', NOTICE, 'SHADERS', shaders);
const layout = await layoutConstants();
writeFileSync('wasm/generated/layout.ts', layout);

// Compiling is most of the build, so it is skipped while its inputs are the same.
const inputs = [layout, textsIn('wasm', '.ts'), ...['scripts/generate.js', 'package.json'].map((f) => readFileSync(f))];
const notice = `${NOTICE} ${createHash('sha256').update(inputs.join()).digest('hex')}`;
const KERNELS = 'src/generated/kernels.ts';
if (!existsSync(KERNELS) || !readFileSync(KERNELS, 'utf8').startsWith(notice)) {
  const kernels = [];
  for (const american of [false, true]) {
    for (const double of [false, true]) kernels.push(await compile(american, double));
  }
  writeModule(KERNELS, notice, 'KERNELS', kernels);
}
