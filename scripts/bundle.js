// Joins what a sweep and its threads always load into one file each, since loading ninety modules takes longer than
// pricing a thousand sets. What they load on demand stays where it is.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const ENTRIES = ['dist/cli/commands/sweep.js', 'dist/cli/commands/surface.js', 'dist/backends/node/worker.js'];
/** The class of errors must exist once, and the package finds its root from its own place. */
const SHARED = ['dist/errors.js', 'dist/package.js'].map((file) => resolve(file));

for (const entry of ENTRIES) {
  const leaveOut = ({ path, kind, resolveDir }) => {
    const file = resolve(resolveDir, path);
    if (kind !== 'dynamic-import' && !SHARED.includes(file)) return undefined;
    return { external: true, path: relative(dirname(entry), file).replaceAll('\\', '/') };
  };
  await build({
    entryPoints: [entry],
    outfile: entry,
    allowOverwrite: true,
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    plugins: [{ name: 'leave-out', setup: ({ onResolve }) => onResolve({ filter: /^\.\.?\// }, leaveOut) }],
  });
  // esbuild turns each top-level const into a var, which V8 then loads at every use in the engine's inner loops.
  writeFileSync(entry, readFileSync(entry, 'utf8').replace(/^var (?=[A-Z][A-Z\d_]+ = )/gm, 'const '));
}
