import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, workspace } from './support/cli.js';
import { blocksOf, PAGES, readPage } from './support/manual.js';

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe.each(PAGES)('%s', (page) => {
  test('each of its commands is in a block that the test of the install runs', () => {
    const others = blocksOf(page).filter(({ language }) => language !== 'sh');
    expect(others.filter(({ code }) => /^(npx )?liqsweep \w/m.test(code))).toEqual([]);
  });

  test('its links lead somewhere', () => {
    for (const [, target, anchor] of readPage(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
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
