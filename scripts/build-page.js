// Bundles the script and style of the report and of the live page, each headed by the licences of its libraries.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

function licencesOf(metafile) {
  const [{ inputs }] = Object.values(metafile.outputs);
  const folders = Object.entries(inputs)
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([file]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} has no licence file to put in the page`);
    return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8').trim()}`;
  });
}

async function bundle(entry, define) {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2023',
    legalComments: 'none',
    metafile: true,
    write: false,
    define,
  });
  const notices = licencesOf(metafile);
  return `${notices.length > 0 ? `/*!\n${notices.join('\n\n---\n\n')}\n*/\n` : ''}${outputFiles[0].text}`;
}

const WORKER_SCRIPT = JSON.stringify(await bundle('dist/explore/worker/main.js'));

for (const folder of ['report', 'explore']) {
  writeFileSync(`dist/${folder}/bundle.js`, await bundle(`dist/${folder}/page/main.js`, { WORKER_SCRIPT }));
  const style = { entryPoints: [`src/${folder}/page/style.css`], outfile: `dist/${folder}/bundle.css` };
  await build({ ...style, bundle: true, minify: true });
}
