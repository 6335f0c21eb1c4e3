// Bundles the command line and the library into dist/.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

function bundle(inlined, options) {
  const external = Object.keys(dependencies).filter((name) => !inlined.includes(name));
  return build({
    bundle: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
    external,
    ...options,
  });
}

const command = 'dist/ringfence.cjs';

// What every run needs goes into the file, because finding and loading modules is most of start-up.
const inlined = ['yaml', 'ajv', 'commander', 'diff', 'picocolors', 'fastest-levenshtein', 'csv-parse'];
// These are ES modules only, and CommonJS would get their default export wrong.
inlined.push('p-limit', 'yocto-queue');
await bundle(inlined, {
  entryPoints: ['src/cli/main.ts'],
  outfile: command,
  format: 'cjs',
  define: { 'import.meta.filename': '__filename' },
  banner: { js: "#!/usr/bin/env node\n'use strict';" },
  // The same parser. Its build for Node.js looks up a debugging variable in the environment for every token.
  alias: { yaml: resolve('node_modules/yaml/browser/index.js') },
  // `require` loads a package sooner than `import()` does.
  supported: { 'dynamic-import': false },
});

// Node.js keeps the source in memory, and at half the size if it is all ASCII. esbuild leaves regular expressions as they are.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync(command, readFileSync(command, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

// The precompiled validators `require` parts of Ajv, which an ES module cannot leave external.
await bundle(['ajv'], { entryPoints: ['src/index.ts'], outfile: 'dist/index.js', format: 'esm' });

const notices = inlined.map((name) => {
  const licence = readdirSync(`node_modules/${name}`).find((file) => /^licen[cs]e/i.test(file));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${licence}`, 'utf8')}`;
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
