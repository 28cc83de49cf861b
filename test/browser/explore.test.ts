// Drives the live page in headless Chromium, offline, with WebGPU on and off.
import { readFileSync, statSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { explore, price } from '../../dist/index.js';
import { launch, openOffline } from '../support/chromium.js';
import { parseCsv, workspace } from '../support/cli.js';

const browsers = { on: await launch({ webgpu: true }), off: await launch() };
afterAll(() => Promise.all(Object.values(browsers).map((browser) => browser.close())));

async function open(hash = '', { webgpu = 'off', spec = {}, ...options } = {}) {
  const out = workspace().path('live.html');
  await explore({ ...spec, out });
  expect(statSync(out).size).toBeLessThan(2e6);
  return openOffline(browsers[webgpu], out, hash, options);
}

const solved = (page, part = '') =>
  page.waitForFunction((busy) => !document.querySelector(busy), `${part}[aria-busy=true]`, { timeout: 120_000 });
const output = (page, name) => page.locator(`output[name=${name}]`).textContent();

async function expectPrices(page, set) {
  await solved(page, '#readout');
  const [exact] = await price([set], { backend: 'reference', tol: 1e-6, threads: 1 });
  for (const name of ['p', 'q']) {
    expect(await output(page, name)).toMatch(/^\d+\.\d+$/);
    expect(Math.abs(Number(await output(page, name)) - exact[name])).toBeLessThan(1e-5 * exact.strike);
  }
}

async function saved(page, picture, button) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.click(`${picture} button:text("${button}")`),
  ]);
  return readFileSync(await download.path(), 'utf8');
}

test.each([
  { webgpu: 'on', asked: 'gpu', backend: 'gpu' },
  { webgpu: 'on', asked: 'auto', backend: 'cpu' },
  { webgpu: 'off', asked: 'gpu', backend: 'cpu' },
])(
  'with WebGPU $webgpu and backend=$asked, a slider moves the prices on $backend, and the address keeps them',
  async ({ webgpu, asked, backend }) => {
    const page = await open(`#payoff=put&sigma=0.25&gamma=3&backend=${asked}`, { webgpu });
    await expectPrices(page, { payoff: 'put', sigma: 0.25, gamma: 3 });
    expect(await output(page, 'backend')).toMatch(new RegExp(`^${backend}`));
    expect(await page.locator('.note').count()).toBe(webgpu === 'off' ? 1 : 0);

    await page.locator('[name=sigma-slider]').press('ArrowRight');
    await page.locator('[name=nu01-slider]').fill('4');
    const moved = { payoff: 'put', sigma: 0.26, gamma: 3, nu01: 4 };
    await expectPrices(page, moved);
    await page.reload();
    await expectPrices(page, moved);
    expect(await page.inputValue('input[name=nu01]')).toBe('4');
    expect(await output(page, 'backend')).toMatch(new RegExp(`^${backend}`));
  },
);

test('the command of each picture gives the numbers of its CSV, and its SVG stands alone', async () => {
  const page = await open('', { spec: { payoff: 'put', strike: 100, rate: '4%', gamma: 0.1, backend: 'cpu' } });
  await solved(page);
  expect(await output(page, 'speed')).toMatch(/[\d,]+ sets a second/);
  const { run } = workspace();
  for (const picture of ['#readout', '#prices-picture', '#smile-picture', '#surface-picture', '#map-picture']) {
    await page.click(`${picture} button:text("Command")`);
    const command = await page.locator(`${picture} .command`).innerText();
    const { code, stdout } = run(command.replace(/^liqsweep /, ''));
    expect(code, command).toBe(0);
    const [shown, printed] = [await saved(page, picture, 'CSV'), stdout].map(parseCsv);
    expect(Object.keys(shown[0])).toEqual(Object.keys(printed[0]));
    expect(shown).toHaveLength(printed.length);
    const gaps = shown.flatMap((row, i) =>
      ['spot', 'strike', 'p', 'q'].map((name) => Math.abs(row[name] - printed[i][name])),
    );
    expect(Math.max(...gaps), command).toBeLessThan(1e-5);
  }
  const svg = await saved(page, '#map-picture', 'SVG');
  expect(svg).toMatch(/^<svg[^>]+xmlns=[\s\S]*64 × 64[\s\S]*strike = 100/);
  expect(svg).not.toContain('var(--');
});

test('the last of many quick moves wins, and a click on the map moves the set there', async () => {
  const page = await open();
  await page.locator('[name=sigma-slider]').evaluate(async (slider) => {
    for (let step = 20; step <= 50; step++) {
      slider.value = step / 100;
      slider.dispatchEvent(new Event('input'));
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  });
  await expectPrices(page, { sigma: 0.5 });
  await solved(page);
  expect(parseCsv(await saved(page, '#map-picture', 'CSV')).map(({ sigma }) => sigma)).toEqual(Array(4096).fill(0.5));
  await page.locator('#map-picture svg').hover();
  await page.locator('#map-picture [aria-label=tip] text').waitFor();
  await page.locator('#map-picture svg').click();
  const [nu01, gamma] = await Promise.all(
    ['nu01', 'gamma'].map((name) => page.inputValue(`input[name=${name}]`).then(Number)),
  );
  expect(nu01).toBeGreaterThan(2);
  await expectPrices(page, { sigma: 0.5, nu01, gamma });
});

test('every preset is ok throughout, and the American one has both boundaries', async () => {
  const page = await open();
  for (const preset of ['Index option', 'Single stock']) {
    await page.getByRole('button', { name: preset }).click();
    await solved(page);
    expect(await page.locator('.gallery svg').count()).toBe(6);
    expect(await page.locator('.flagged *, .note, .fault:not(:empty)').count(), preset).toBe(0);
  }
  for (const name of ['boundary', 'boundary_q'])
    expect(await page.locator(`#surface-picture .${name} path`).count()).toBe(1);
  const market = { strike: 100, maturity: 0.5, rate: 0.05, sigma: 0.35, gamma: 0.2, nu01: 2, nu10: 10 };
  await expectPrices(page, { ...market, payoff: 'put', exercise: 'american', exdiv: '0.5@0.25' });
});

test('a bad value gets a message beside its box and no price, and the address stays text', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const page = await open(`#payoff=${encodeURIComponent(markup)}&sigm=0.2&<b>=1`);
  expect(await page.inputValue('input[name=payoff]')).toBe(markup);
  expect(await page.locator('#payoff-fault').innerText()).toContain('<img');
  expect(await page.locator('.note').first().innerText()).toMatch(/"sigm".*sigma/);
  expect(await page.locator('img, b').count()).toBe(0);
  await page.fill('input[name=payoff]', 'call');
  await page.fill('input[name=sigma]', '-1');
  expect(await page.locator('#sigma-fault').innerText()).toBe('sigma must be at least 0, not -1');
  expect(await output(page, 'p')).toBe('');
  await page.fill('input[name=sigma]', '20%');
  await expectPrices(page, { sigma: 0.2 });
});

test('points that are not ok are marked', async () => {
  const page = await open('#sigma=99');
  await solved(page, '#prices-picture');
  expect(await page.locator('#readout .fault').innerText()).toContain('unsupported');
  expect(await page.locator('#prices-picture .flagged path').count()).toBeGreaterThan(0);
});

test('it fits a phone, and follows dark mode', async () => {
  const page = await open('', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  await solved(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  const ground = await page
    .locator('#prices-picture svg > rect')
    .first()
    .evaluate((rect) => getComputedStyle(rect).fill);
  expect(Math.max(...ground.match(/\d+/g).map(Number))).toBeLessThan(64);
});
