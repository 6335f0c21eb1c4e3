import { doubtAbout } from '../access/paths.js';
import type { Access, Question } from '../model/access.js';
import type { Check } from '../model/check.js';
import { answers, type GroupName, type Reading, type Source } from '../model/evaluation.js';
import { entryOf, remembered } from '../model/memo.js';
import { listed } from '../model/names.js';

const mostAdministrators = 5;

export interface Giver extends GroupName {
  /** In name order. */
  readonly subjects: string[];
}

/** The groups through which people surely hold something, each with those of them that `counts`. */
export function giversOf(access: Access, reading: Reading, counts: (subject: string) => boolean): Giver[] {
  const gives = remembered((holdings: Source['holdings']) =>
    holdings.some((held) => doubtAbout(held) === undefined && answers(reading, held)),
  );
  const givers = new Map<string, Giver>();
  const giverOf = remembered(({ group, holdings }: Source) =>
    group && gives(holdings)
      ? entryOf(givers, `${group.kind}/${group.name}`, () => ({ ...group, subjects: [] }))
      : undefined,
  );
  const question = access.ask(reading);
  for (const { subject } of question.holders()) {
    if (question.verdict(subject) !== 'yes' || !counts(subject)) continue;
    for (const source of access.evaluation.sourcesOf(subject)) {
      const subjects = giverOf(source)?.subjects;
      if (subjects && subjects.at(-1) !== subject) subjects.push(subject);
    }
  }
  return [...givers.values()];
}

/** The first of some subjects whose way to what `reach` asks about starts at a group. */
export const climberFrom = (
  reach: Question,
  group: string,
  subjects: readonly string[],
): string | undefined => subjects.find((subject) => reach.opener(subject)?.source.group?.name === group);

export function manyAdministrators(source: string): Check {
  return {
    id: 'many-admins',
    severity: 'medium',
    title: 'Many full administrators',
    description: `More than ${mostAdministrators} accounts have full control. Each is one more password that can give away the whole system.`,
    source,
    controls: ['NIST 800-53 AC-6', 'PCI DSS 7.2.2'],
    find({ access }) {
      const reading = access.evaluation.administrator();
      const givers = giversOf(access, reading, () => true);
      const all = [...new Set(givers.flatMap(({ subjects }) => subjects))].sort();
      const [largest] = givers.toSorted((a, b) => b.subjects.length - a.subjects.length);
      if (!largest || all.length <= mostAdministrators) return [];
      return [
        {
          kind: largest.kind,
          name: largest.name,
          message: `${all.length} accounts hold ${reading.label}: ${listed(all, 8)}.`,
          people: all.length,
          fix: `Keep at most ${mostAdministrators}, and give the others only what their work needs.`,
        },
      ];
    },
  };
}
