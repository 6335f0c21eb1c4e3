import { relative, resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { didYouMean } from '../../model/names.js';
import type { InitOptions, SystemName } from '../../operations/init.js';
import { systems } from '../../systems/index.js';
import { examples, formatOption, type FormatFlags } from '../options.js';
import { printResult } from '../print.js';
import type { Terminal } from '../terminal.js';

interface Flags extends InitOptions, FormatFlags {
  readonly system?: SystemName[];
  readonly github: boolean;
  readonly update?: boolean;
}

const systemNames = Object.keys(systems) as SystemName[];

function parseSystems(value: string, earlier: SystemName[] = []): SystemName[] {
  const named = value.split(',').map((word) => {
    const name = systemNames.find((known) => known === word.trim().toLowerCase());
    if (name !== undefined) return name;
    throw new InvalidArgumentError(
      didYouMean(word, systemNames, `The systems are: ${systemNames.join(', ')}.`),
    );
  });
  return [...new Set([...earlier, ...named])];
}

function nextSteps(folder: string, { ci, storeBranch }: InitOptions): string[] {
  const store =
    storeBranch === undefined
      ? 'Before you push, switch "store" in ringfence.yaml from its path to its branch:\nthe CI jobs refuse a folder, which would be lost with each job.'
      : `${ci === 'gitlab' ? 'In GitLab, add the CI/CD variables that the top of the pipeline file lists.\n' : ''}Commit and push. From then on a pull request gets a plan, and merging applies it.`;
  return [
    '',
    'Next:',
    ...(folder === '' ? [] : [`  cd ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`]),
    '  ringfence plan     see what the starter manifests would change, and for whom',
    '  ringfence apply    apply them to the stored backends, which need no server',
    ...(ci !== 'none' ? ['', ...store.split('\n')] : []),
  ];
}

export function initCommand(program: Command, terminal: Terminal): void {
  program
    .command('init [folder]')
    .description('Write a working project, editor schema settings and CI jobs')
    .option('--system <name>', `${systemNames.join(', ')}; repeatable (default: all)`, parseSystems)
    .option('--store-branch [name]', 'keep the store on a Git branch, as CI jobs need')
    .addOption(
      new Option('--ci <forge>', 'the forge to write jobs for (default: github)').choices([
        'github',
        'gitlab',
        'none',
      ]),
    )
    .option('--no-github', 'the same as --ci none')
    .addOption(
      new Option(
        '--update',
        "renew an existing project's editor schemas and packed ringfence, and add missing jobs",
      ).conflicts(['system', 'storeBranch']),
    )
    .option('--force', 'overwrite files that are in the way')
    .addOption(formatOption())
    .addHelpText(
      'after',
      examples(
        'ringfence init',
        'ringfence init phones --system cucm --store-branch',
        'ringfence init --ci gitlab --store-branch',
        'ringfence init --update',
      ),
    )
    .action(async (folder: string | undefined, flags: Flags) => {
      const { startProject, updateProject } = await import('../../operations/init.js');
      const root = resolve(terminal.cwd, folder ?? '.');
      const options: InitOptions = {
        ...flags,
        systems: flags.system,
        ci: flags.ci ?? (flags.github ? undefined : 'none'),
      };
      const { written, notes } = await (flags.update ? updateProject : startProject)(root, options);
      terminal.report(notes.map((message) => ({ severity: 'warning', message })));
      const files = written.map((file) => relative(terminal.cwd, file));
      const next = flags.update ? [] : nextSteps(relative(terminal.cwd, root), options);
      printResult(terminal, flags.format, ['Wrote:', ...files.map((file) => `  ${file}`), ...next], {
        files,
      });
    });
}
