import { existsSync, readFileSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lazy } from '../../model/memo.js';
import { RingfenceError } from '../../model/problems.js';
import { nearestFolderWith } from '../../project/folders.js';
import { tarball } from './tarball.js';

interface PackageJson {
  readonly bin?: Record<string, string>;
  readonly dependencies?: Record<string, string>;
  readonly [field: string]: unknown;
}

const packageJsonIn = (folder: string): PackageJson =>
  JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as PackageJson;

const damaged = (what: string): RingfenceError =>
  new RingfenceError(
    `this copy of ringfence lacks ${what}. Install it again, or in a clone run "npm run build".`,
  );

/** A file or folder of the running package, whether it runs from the bundle or from source. */
export function packagePath(...path: string[]): string {
  const root = nearestFolderWith(dirname(import.meta.filename), 'package.json');
  if (root === undefined || !existsSync(join(root, ...path))) throw damaged(path.join('/'));
  return join(root, ...path);
}

/** Every package that `root` needs to run: its place in the tarball, and the folder that it comes from. */
function installedTree(root: string): Map<string, string> {
  const tree = new Map([['package', root]]);
  for (const [place, folder] of tree) {
    for (const name of Object.keys(packageJsonIn(folder).dependencies ?? {})) {
      const path = `node_modules/${name}`;
      const holder = nearestFolderWith(folder, path);
      if (holder === undefined) throw damaged(`the package ${name}`);
      const source = realpathSync(join(holder, path));
      let visible: string | undefined;
      for (let at = place; at !== '.' && visible === undefined; at = dirname(at))
        visible = tree.get(`${at}/${path}`);
      if (visible !== source) tree.set(`${visible === undefined ? 'package' : place}/${path}`, source);
    }
  }
  return tree;
}

function filesIn(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (entry.isFile()) return [prefix + entry.name];
    return entry.isDirectory() && entry.name !== 'node_modules'
      ? filesIn(folder, `${prefix}${entry.name}/`)
      : [];
  });
}

const codeOrLicence = /\.([cm]?js|json)$|(^|\/)(licen[cs]e|notice)[^/]*$/i;

/**
 * The running command line as an npm tarball. Its dependencies are inside, so a job that holds the
 * phone systems' passwords runs the code that was committed, and asks no registry.
 */
export const packedCommand = lazy((): Buffer => {
  const root = packagePath();
  const { name, version, license, type, engines, bin = {}, dependencies } = packageJsonIn(root);
  const manifest = { name, version, license, type, engines, bin, dependencies, bundleDependencies: true };
  const files = new Map([['package/package.json', Buffer.from(JSON.stringify(manifest, undefined, 2))]]);
  const templates = filesIn(root, 'templates/');
  for (const file of [...Object.values(bin), 'dist/THIRD-PARTY-LICENSES.txt', 'LICENSE', ...templates])
    files.set(`package/${file}`, readFileSync(packagePath(file)));
  for (const [place, folder] of [...installedTree(root)].slice(1)) {
    for (const file of filesIn(folder).filter((path) => codeOrLicence.test(path)))
      files.set(`${place}/${file}`, readFileSync(join(folder, file)));
  }
  return tarball(files);
});
