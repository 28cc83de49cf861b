// Builds dist/ from scratch.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const run = (script, ...args) => execFileSync(process.execPath, [script, ...args], { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });
run('scripts/generate.js');
run('node_modules/typescript/bin/tsc');
run('scripts/build-page.js');
run('scripts/bundle.js');
run('scripts/swiftshader.js');
chmodSync('dist/cli/main.js', 0o755);
