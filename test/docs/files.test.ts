import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { load } from '../../src/index.js';
import { project, site } from '../support/project.js';
import { blocksOf, pages, root } from './pages.js';

const yaml = pages.flatMap((page) =>
  blocksOf(page, 'yaml').map(({ body }, index) => ({ title: `${page.path}, block ${index + 1}`, body })),
);
const isManifest = ({ body }) => body.startsWith('apiVersion:');

/** A waiver is shown alone, since a reader who copied its object too would change their server. */
const waived = `apiVersion: unity/v1
kind: RestrictionTable
metadata: { name: Export }
spec: { patterns: [{ pattern: "*", blocked: false }] }
---
`;

test.for(yaml.filter(isManifest))('the manifests in $title apply', async (block) => {
  const body = block.body.startsWith('apiVersion: ringfence/') ? waived + block.body : block.body;
  const [, system] = /apiVersion: (\w+)/.exec(body);
  const lab = site(system, body);
  expect((await lab.plan()).changes).not.toEqual([]);
  await lab.converge();
});

test.for(yaml.filter((block) => !isManifest(block)))('the settings in $title load', async ({ body }) => {
  const { backend } = parse(body);
  const config = backend ? [{ targets: { pbx: { system: 'ucware', manifests: ['.'], backend } } }] : body;
  const { targets } = await load({ cwd: project({ 'ringfence.yaml': config }).dir });
  expect(targets).not.toEqual([]);
});

const anchorsOf = ({ text }) =>
  Array.from(text.matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(' ', '-')
      .replace(/[^\w-]/g, ''),
  );

test('every link leads somewhere', () => {
  const broken = pages.flatMap((page) =>
    Array.from(page.text.matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)).flatMap(([link, file, anchor]) => {
      const path = file ? join(dirname(page.path), file) : page.path;
      const found = anchor
        ? anchorsOf(pages.find((other) => other.path === path)).includes(anchor)
        : existsSync(join(root, path));
      return found ? [] : `${page.path}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
