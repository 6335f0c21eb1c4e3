import { readFileSync, readdirSync } from 'node:fs';
import { packagePath } from './package.js';

export const schemaPath = (name: string): string => `.vscode/ringfence/${name}.schema.json`;

/** Finds the schema in editors other than VS Code too, and when the project is not the open folder. */
const modeline = (path: string): string => `# yaml-language-server: $schema=${path}\n`;

export const passwordVariable = (system: string): string => `${system.toUpperCase()}_PASSWORD`;

/** The branch that the store is on, or that it is offered. */
export interface StoreChoice {
  readonly branch: string;
  readonly used: boolean;
}

function targetText(system: string): string {
  return `  ${system}:
    system: ${system}
    manifests: [${system}]
    prune: false # true deletes the custom objects that no manifest declares
    reclaim: true # takes back the access that an apply gave, once no manifest gives it
    backend:
      type: stored
      # type: live
      # url: https://${system}.example.com
      # username: ringfence
      # passwordEnv: ${passwordVariable(system)}
      # caFile: certs/${system}.pem
`;
}

function configText(systems: readonly string[], { branch, used }: StoreChoice): string {
  const line = `branch: ${/^[\w/-]+$/.test(branch) ? branch : JSON.stringify(branch)}`;
  const store = used ? `  ${line}\n  # path: .ringfence` : `  path: .ringfence\n  # ${line}`;
  return `${modeline(schemaPath('config'))}
# State, snapshots, locks and the audit log are kept in a folder, or on a Git branch that
# colleagues and CI share. Keep one of the two lines: CI jobs need the branch.
store:
${store}

# Teams and people, which every target sees.
people: [people]
# timeZone: Europe/Berlin # where a day ends, for until and left; default UTC

# A stored backend starts as the vendor's factory install, and needs no server.
# To manage a server, replace "type: stored" with the lines below it.
targets:
${systems.map(targetText).join('\n')}`;
}

/** The files that become the user's own, by their path in the project. */
export function starterFiles(systems: readonly string[], store: StoreChoice): [string, string][] {
  const copy = (folder: string, name: string, ...source: string[]): [string, string] => [
    `${folder}/${name}`,
    modeline(`../${schemaPath(folder)}`) + readFileSync(packagePath('templates', ...source), 'utf8'),
  ];
  return [
    ['ringfence.yaml', configText(systems, store)],
    ...[...systems, 'people'].flatMap((folder) =>
      readdirSync(packagePath('templates', folder)).map((name) => copy(folder, name, folder, name)),
    ),
    ...systems.map((system) => copy(system, 'policies.yaml', 'policies', `${system}.yaml`)),
  ];
}
