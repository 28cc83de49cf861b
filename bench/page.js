// Times the live page in headless Chromium, from a move of the σ slider to the frame that shows its result.
// Usage: node bench/page.js [cpu|gpu] [PICTURE.png], where the picture is the README's.
// CHROMIUM names the browser if it is not Debian's.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { explore } from '../dist/index.js';

const MOVES = 9;
/** Between moves, so that each finds the last one painted. */
const REST_MS = 300;
const PRESETS = ['Paper’s example', 'Index option', 'Single stock'];
const PARTS = {
  'p and q': '#readout',
  curves: ':is(#prices-picture, #effect-picture)',
  'band and smile': ':is(#band-picture, #smile-picture)',
  surface: '#surface-picture',
  '64 × 64 map': '#map-picture',
};

/** Runs in the page. Gives the milliseconds until each part is drawn. */
function timeMove(parts) {
  const slider = document.querySelector('[name=sigma-slider]');
  const began = performance.now();
  slider.stepUp();
  slider.dispatchEvent(new Event('input'));
  const drawn = async (selector) => {
    while (document.querySelector(`${selector}[aria-busy=true]`)) await new Promise(requestAnimationFrame);
    return performance.now() - began;
  };
  return Promise.all(parts.map(drawn));
}

const [backend = 'cpu', picture] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'liqsweep-'));
const out = join(folder, 'live.html');
const args = backend === 'gpu' ? ['--enable-unsafe-webgpu'] : [];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium', args });
try {
  await explore({ out, backend });
  const page = await browser.newPage({
    offline: true,
    viewport: { width: 1280, height: 1240 },
    deviceScaleFactor: 0.75,
  });
  await page.goto(pathToFileURL(out).href);
  const table = {};
  for (const preset of PRESETS) {
    await page.getByRole('button', { name: preset }).click();
    await page.waitForFunction(() => !document.querySelector('[aria-busy=true]'), null, { timeout: 0 });
    if (picture) await page.screenshot({ path: picture, animations: 'disabled' });
    const moves = [];
    while (moves.length < MOVES) {
      await page.waitForTimeout(REST_MS);
      moves.push(await page.evaluate(timeMove, Object.values(PARTS)));
    }
    const median = (part) => Math.round(moves.map((times) => times[part]).sort((a, b) => a - b)[MOVES >> 1]);
    table[preset] = Object.fromEntries(Object.keys(PARTS).map((name, part) => [name, median(part)]));
  }
  const where = await page.locator('output[name=backend]').textContent();
  console.log(`Median milliseconds of ${MOVES} moves on ${where}. The page has ${statSync(out).size} bytes.`);
  console.table(table);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
