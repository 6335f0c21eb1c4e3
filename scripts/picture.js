// Writes docs/review.png: the access review of the three lived-in simulators, as Chromium draws it.
// Build first. Run it with `node --import ./scripts/ts-node.js scripts/picture.js`.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { stringify } from 'yaml';
import { launchChromium } from '../test/report/chromium.js';
import { startCucm } from '../test/simulators/cucm/index.js';
import { startUcware } from '../test/simulators/ucware/index.js';
import { startUnity } from '../test/simulators/unity/index.js';

const mostBytes = 150_000;
const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), 'ringfence-picture-'));
const sites = [
  ['calls', 'cucm', await startCucm({ livedIn: true })],
  ['voicemail', 'unity', await startUnity({ livedIn: true, loginLimit: false })],
  ['branch', 'ucware', await startUcware({ livedIn: true })],
];
let browser;
try {
  const [targets, env] = [{}, { ...process.env }];
  for (const [name, system, { url, username, password, ca }] of sites) {
    const [passwordEnv, caFile] = [`${system.toUpperCase()}_PASSWORD`, `${system}.pem`];
    writeFileSync(join(cwd, caFile), ca);
    env[passwordEnv] = password;
    targets[name] = { system, backend: { type: 'live', url, username, passwordEnv, caFile } };
  }
  writeFileSync(join(cwd, 'ringfence.yaml'), stringify({ targets }));
  const command = [inRepository('dist/ringfence.cjs'), 'report', '--out', 'review.html'];
  await promisify(execFile)(process.execPath, command, { cwd, env });

  browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1120, height: 800 }, offline: true });
  await page.goto(pathToFileURL(join(cwd, 'review.html')).href);
  // The picture ends below the first path to administrator.
  const { y, height } = await page.locator('.finding:has(.path)').first().boundingBox();
  const clip = { x: 0, y: 0, width: 1120, height: Math.ceil(y + height) + 8 };
  const picture = await page.screenshot({ clip, fullPage: true });
  if (picture.length > mostBytes)
    throw new Error(`The picture has ${picture.length} bytes, over ${mostBytes}.`);
  writeFileSync(inRepository('docs/review.png'), picture);
  console.log(`Wrote docs/review.png, ${picture.length} bytes.`);
} finally {
  await Promise.all([browser?.close(), ...sites.map(([, , simulator]) => simulator.close())]);
  rmSync(cwd, { recursive: true, force: true });
}
