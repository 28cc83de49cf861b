// Bundles the report page's script and style, headed by the licences of the libraries in the bundle.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles, metafile } = await build({
  entryPoints: ['src/report/page/main.ts'],
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2023',
  legalComments: 'none',
  metafile: true,
  write: false,
});

const [{ inputs }] = Object.values(metafile.outputs);
const folders = Object.entries(inputs)
  .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
  .flatMap(([file]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);

const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file to put in the page`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}`;
});

writeFileSync('dist/report/bundle.js', `/*!\n${notices.join('\n\n---\n\n')}\n*/\n${outputFiles[0].text}`);
await build({ entryPoints: ['src/report/page/style.css'], minify: true, outfile: 'dist/report/bundle.css' });
