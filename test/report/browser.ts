import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished } from 'vitest';
import { executablePath, launchChromium, missing } from './chromium.js';

export const noBrowser = executablePath === undefined;
if (noBrowser && process.env.CI) throw new Error(missing);
if (noBrowser) process.stderr.write(`Skipping the access review's browser tests. ${missing}\n`);

let launched;
afterAll(async () => (await launched)?.close());

/** Opens a file with the network off. The test fails if the page logs, throws, alerts or asks for anything else. */
export async function openPage(file, { view = '', ...options } = {}) {
  launched ??= launchChromium();
  const page = await (await launched).newPage({ offline: true, ...options });
  page.setDefaultTimeout(20_000);
  const url = pathToFileURL(file).href;
  const surprises = [];
  page.on('console', (message) => surprises.push(message.text()));
  page.on('pageerror', (error) => surprises.push(error.message));
  page.on('dialog', (dialog) => (surprises.push(dialog.message()), dialog.dismiss()));
  page.on('request', (request) => request.url().startsWith(url) || surprises.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(surprises).toEqual([]);
  });
  await page.goto(`${url}#${view}`);
  return page;
}
