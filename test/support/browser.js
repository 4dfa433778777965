import { chromium } from 'playwright-core';
import { afterAll, beforeAll } from 'vitest';
import { lacksProgram, needs, spawn } from './harness.js';

/** Debian's Chromium, headless and offline. Gives a function that opens a page. */
export function useBrowser() {
  const missing = lacksProgram('chromium');
  needs(missing);
  let browser;
  beforeAll(async () => {
    if (missing) return;
    const executablePath = spawn('sh', ['-c', 'command -v chromium']).stdout.trim();
    browser = await chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--host-resolver-rules=MAP * ~NOTFOUND'],
    });
  });
  afterAll(() => browser?.close());
  return async (options) => {
    const page = await browser.newPage({ viewport: { width: 1020, height: 760 }, ...options });
    const seen = { errors: [], requests: [] };
    page.on('pageerror', ({ message }) => seen.errors.push(message));
    page.on('console', (message) => message.type() === 'error' && seen.errors.push(message.text()));
    page.on('request', (request) => seen.requests.push(request.url()));
    return { page, ...seen };
  };
}
