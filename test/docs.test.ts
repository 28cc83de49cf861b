// Runs the manual's examples: each page's `sh` and `js` blocks in order, in a folder that holds a copy of sweeps/.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, workspace } from './support/cli.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe.each(PAGES)('%s', (page) => {
  test('its examples run', () => {
    const { folder, path, run, write } = workspace();
    cpSync(join(ROOT, 'sweeps'), path('sweeps'), { recursive: true });
    mkdirSync(path('node_modules'));
    symlinkSync(ROOT, path('node_modules/liqsweep'));
    for (const [, language, code] of read(page).matchAll(/^```(sh|js)\n([\s\S]*?)^```/gm)) {
      if (language === 'js') {
        write('example.mjs', code);
        expect(spawnSync(process.execPath, ['example.mjs'], { cwd: folder, encoding: 'utf8' }), code).toMatchObject({
          status: 0,
        });
        continue;
      }
      for (const [, line] of code.replaceAll('\\\n', '').matchAll(/(?:^|npx )liqsweep (.*)/gm)) {
        expect(run(line), line).toMatchObject({ code: 0 });
      }
    }
  });

  test('its links lead somewhere', () => {
    for (const [, target, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const file = target ? join(dirname(page), target) : page;
      expect(existsSync(join(ROOT, file)), file).toBe(true);
      if (anchor) expect(anchorsOf(file)).toContain(anchor);
    }
  });
});

test("every command's help has an example", () => {
  const { run } = workspace();
  const commands = [
    ...run('--help')
      .stdout.split('Commands:')[1]
      .matchAll(/^ {2}(\w+)/gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(['sweep', 'surface', 'calibrate', 'bench']));
  for (const name of commands.filter((each) => each !== 'help' && each !== 'liqsweep')) {
    expect(run(`${name} --help`).stdout).toMatch(new RegExp(`Examples:\\n {2}liqsweep ${name}`));
  }
});
