import type { TeamSource, TeamSpec } from '../generated/ringfence/Team.js';
import type { Manifest } from '../model/kind.js';
import { didYouMean } from '../model/names.js';
import type { Diagnostic } from '../model/problems.js';

type Field = keyof TeamSource;

/** The three kinds of source. */
const forms = {
  directory: { label: 'a directory', needs: 'group', takes: ['directory', 'group'] },
  ldif: { label: 'an LDIF file', needs: 'group', takes: ['file', 'group', 'userAttribute', 'encoding'] },
  csv: { label: 'a CSV file', needs: 'column', takes: ['file', 'column', 'encoding'] },
} as const;

export function formOf({ directory, file = '', group }: TeamSource): keyof typeof forms {
  if (directory !== undefined) return 'directory';
  return /\.ldi?f$/i.test(file) || (group !== undefined && !/\.[ct]sv$/i.test(file)) ? 'ldif' : 'csv';
}

/** What is wrong with teams' sources. It opens nothing: an export need only exist where `sync` runs. */
export function sourceFaults(teams: readonly Manifest<TeamSpec>[], directories: object = {}): Diagnostic[] {
  const names = Object.keys(directories);
  return teams.flatMap(({ spec: { source }, locate }) => {
    if (source === undefined) return [];
    const fault = (field: Field, message: string): Diagnostic => ({
      severity: 'error',
      message,
      position: locate(['spec', 'source', field]),
    });
    const { label, needs, takes } = forms[formOf(source)];
    const faults = (Object.keys(source) as Field[])
      .filter((field) => !takes.some((one) => one === field))
      .map((field) =>
        fault(field, `${field} does not go with ${label}, which takes ${takes.join(', ')}. Remove it.`),
      );
    if (source[needs] === undefined)
      faults.push(
        fault(
          needs,
          `${label} needs a ${needs}. Add one, as in "${needs === 'group' ? 'group: Sales' : 'column: SamAccountName'}".`,
        ),
      );
    if (source.directory !== undefined && !names.includes(source.directory)) {
      const otherwise =
        names.length > 0
          ? `The directories are: ${names.join(', ')}.`
          : 'Add it under directories in ringfence.yaml.';
      faults.push(
        fault(
          'directory',
          `there is no directory "${source.directory}". ${didYouMean(source.directory, names, otherwise)}`,
        ),
      );
    }
    return faults;
  });
}
