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

const inCapitals = (name) => name.replace(/[A-Z]/g, '_$&').toUpperCase();

/** AssemblyScript's constants: every number that these modules export under a name in capitals, and every row's fields. */
async function layoutConstants() {
  const modules = ['numerics/layout', 'numerics/reading', 'backends/backend', 'engine/task'];
  const { outputFiles } = await build({
    stdin: { contents: modules.map((name) => `export * from './src/${name}.ts';`).join(''), resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
  });
  const all = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  const constants = Object.entries(all).flatMap(([name, value]) =>
    typeof value === 'number'
      ? [[name, value]]
      : Object.entries(value).map(([field, at]) => [`${name}_${inCapitals(field)}`, at]),
  );
  const lines = constants.filter(([, at]) => Number.isInteger(at)).map(([name, at]) => `export const ${name} = ${at};`);
  return `${NOTICE}\n${lines.join('\n')}\n`;
}

async function compile(entry, values) {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = '--enable simd --runtime stub --optimizeLevel 3 --shrinkLevel 0 --noAssert --disableWarning 112';
  const uses = Object.entries(values).flatMap(([name, value]) => ['--use', `${name}=${value}`]);
  let binary;
  const { error, stderr } = await asc.main([entry, '--outFile', 'module.wasm', ...flags.split(' '), ...uses], {
    writeFile: (_name, bytes) => {
      binary = bytes;
    },
  });
  if (error) throw new Error(stderr.toString());
  return Buffer.from(binary).toString('base64');
}

for (const folder of ['src/generated', 'wasm/generated']) mkdirSync(folder, { recursive: true });
const shaders = textsIn('shaders', '.wgsl').map(([name, text]) => [name, text.replace(/^ *\/\/.*\n/gm, '')]);
writeModule('src/generated/shaders.ts', NOTICE, 'SHADERS', shaders);
const layout = await layoutConstants();
writeFileSync('wasm/generated/layout.ts', layout);

// Compiling is most of the build, so it is skipped while its inputs are the same.
const inputs = [
  layout,
  textsIn('wasm', '.ts'),
  textsIn('wasm/reader', '.ts'),
  ...['scripts/generate.js', 'package.json'].map((f) => readFileSync(f)),
];
const notice = `${NOTICE} ${createHash('sha256').update(inputs.join()).digest('hex')}`;
const KERNELS = 'src/generated/kernels.ts';
if (!existsSync(KERNELS) || !readFileSync(KERNELS, 'utf8').startsWith(notice)) {
  const kernels = [['reader', await compile('wasm/reader/points.ts', { DOUBLE: 1 })]];
  for (const [AMERICAN, style] of ['european', 'american'].entries()) {
    for (const [DOUBLE, bits] of [32, 64].entries())
      kernels.push([style + bits, await compile('wasm/kernel.ts', { AMERICAN, DOUBLE })]);
  }
  writeModule(KERNELS, notice, 'KERNELS', kernels);
}
