import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const { CHROMIUM_PATH, PATH = '' } = process.env;

export const executablePath =
  CHROMIUM_PATH ||
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);

export const missing = 'No Chromium was found. Install it, or set CHROMIUM_PATH.';

const offTheNetwork = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

export function launchChromium() {
  if (executablePath === undefined) throw new Error(missing);
  return chromium.launch({ executablePath, args: [...offTheNetwork, '--disable-gpu', '--no-first-run'] });
}
