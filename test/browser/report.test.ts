// Opens each kind of report in headless Chromium.
import { statSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { launch, openOffline } from '../support/chromium.js';
import { workspace } from '../support/cli.js';
import { fixturePath } from '../support/engine.js';

const browser = await launch();
afterAll(() => browser.close());

/** Runs the command with --report and opens the page. */
async function open(line, files = {}, code = 0) {
  const { run, path } = workspace(files);
  expect(run([...line.split(' '), '--out', 'result.parquet', '--report', 'page.html'])).toMatchObject({ code });
  return { page: await openOffline(browser, path('page.html')), bytes: statSync(path('page.html')).size };
}

const KINDS = {
  sweep: 'sweep --sigma lin:0.1:0.6:6 --gamma log:0.01:10:8 --nu01 1,2,4 --side buyer,writer --with delta',
  sample: 'sweep --sigma lin:0.1:0.6 --gamma log:0.01:10 --nu10 log:2:50 --samples 200',
  surface: 'surface --gamma 1,10',
  calibration: `calibrate ${fixturePath('quotes.csv')}`,
  fit: `calibrate ${fixturePath('quotes.csv')} --fit sigma,gamma --samples 36`,
  sensitivity: 'sensitivity --sigma lin:0.1:0.6 --gamma log:0.01:10 --samples 256 --output p,spread',
  convergence: 'converge --paper --table 1,5',
};

test.each(Object.entries(KINDS))('a %s has charts, its run, and controls that change them', async (_, line) => {
  const { page } = await open(line);
  expect(await page.locator('.gallery figure svg').count()).toBeGreaterThan(0);
  expect(await page.locator('main').innerText()).toMatch(/Backend[\s\S]*Verif/i);
  const charts = () =>
    page
      .locator('.gallery')
      .innerHTML()
      .then((html) => html.replace(/plot-[\w-]+/g, ''));
  const names = await page.locator('.controls [name]').evaluateAll((inputs) => inputs.map(({ name }) => name));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    await page.reload();
    const before = await charts();
    const control = page.locator(`.controls [name="${name}"]`);
    const { type, value, selectedIndex } = await control.evaluate(({ type, value, selectedIndex }) => ({
      type,
      value,
      selectedIndex,
    }));
    if (type === 'range') await control.fill(value === '0' ? '1' : '0');
    else await control.selectOption({ index: selectedIndex === 0 ? 1 : 0 });
    expect((await charts()) === before, `${name} changed nothing`).toBe(false);
  }
});

test('hovering over a heat map gives the values there', async () => {
  const { page } = await open('sweep --sigma 0.2,0.3,0.4 --gamma 0.1,1,10 --nu01 1');
  await page.locator('.gallery figure svg').first().hover();
  await expect.poll(() => page.locator('.gallery [aria-label=tip]').first().textContent()).toMatch(/0\.2294/);
});

test('a study with too few samples opens with its warning, and is not called ok', async () => {
  const { page } = await open('sensitivity --sigma lin:0.1:0.6 --gamma log:0.01:10 --samples 16');
  expect(await page.locator('header .warnings').innerText()).toContain('16 samples are too few');
  expect(await page.locator('main').innerText()).not.toContain('All ok');
});

test('quotes that look American say so at the top of their report', async () => {
  const { page } = await open(`calibrate ${fixturePath('chains/american-chain.csv')} --rate 0.05`);
  expect(await page.locator('header .warnings').innerText()).toMatch(/look American.*--exercise american/);
});

test("users' text stays text, and flagged rows are listed", async () => {
  const note = '</script><b>bold</b><img src=x onerror=alert(1)>';
  const { page } = await open(
    'sweep --sets sets.csv',
    { 'sets.csv': `sigma,<i>note</i>\n0.2,${note}\n0.3,b\n99,c\n` },
    3,
  );
  const text = await page.locator('main').innerText();
  for (const expected of [note, '<i>note</i>', 'Flagged rows', 'unsupported']) expect(text).toContain(expected);
  expect(await page.locator('main b, main i, img').count()).toBe(0);
});

test('a million rows give a page under 10 MB, which says how it was thinned', async () => {
  const { page, bytes } = await open(
    'sweep --sigma lin:0.1:0.6:10 --gamma log:0.01:10:100 --spot lin:1:3:1000 --tol 1e-3',
  );
  expect(bytes).toBeLessThan(10e6);
  expect(await page.locator('main').innerText()).toMatch(/1,000,000[\s\S]*evenly spaced/);
});
