import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

const inDocs = readdirSync(join(root, 'docs'), { recursive: true }).filter((path) => path.endsWith('.md'));

/** Every page of the manual, with its fenced blocks in order. */
export const pages = ['README.md', 'CONTRIBUTING.md', ...inDocs.map((path) => `docs/${path}`)].map((path) => {
  const text = readFileSync(join(root, path), 'utf8');
  const blocks = Array.from(
    text.matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms),
    ([, indent, language, body]) => ({
      language,
      body: body.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
    }),
  );
  return { path, text, blocks };
});

export const pageAt = (path) => pages.find((page) => page.path === path);

export const blocksOf = (page, ...languages) =>
  page.blocks.filter(({ language }) => languages.includes(language));
