// Headless Chromium. CHROMIUM names the browser if it is not Debian's.
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

/** With `webgpu`, shaders run on SwiftShader. Without it there is no adapter. */
export function launch({ webgpu = false } = {}) {
  const args = webgpu ? ['--enable-unsafe-webgpu'] : [];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium', args });
}

/** Opens a file with no network. The test fails on any error or request that the page makes. */
export async function openOffline(browser, path, hash = '', options = {}) {
  const url = pathToFileURL(path).href;
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 900 }, ...options });
  const faults = [];
  page.on('console', (message) => /adapters|WebGPU/.test(message.text()) || faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'request',
    (request) => request.url() === url || /^(data|blob):/.test(request.url()) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url + hash);
  return page;
}
