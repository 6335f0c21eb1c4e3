import { climberFrom, giversOf } from '../../../checks/administrators.js';
import type { Access } from '../../../model/access.js';
import type { Check, Hit } from '../../../model/check.js';
import { caseless, listed } from '../../../model/names.js';
import { isAutomatic } from '../groups.js';
import { edited, withoutGrants } from './remedies.js';

const installedAdministrator = 'supervisor';

function administratorsIn(access: Access): Set<string> {
  const holders = access.ask(access.evaluation.administrator()).holders();
  return new Set(holders.filter(({ answer }) => answer.verdict === 'yes').map(({ subject }) => subject));
}

export const sudoOverAdmin: Check = {
  id: 'sudo-over-admin',
  severity: 'medium',
  title: 'Can act as an administrator',
  description:
    "Someone without admin holds sudo_user over someone with it, and so can open that administrator's UCC client as them.",
  source: "A common choice. UCware's description of its permissions says what sudo_user allows",
  controls: ['NIST 800-53 AC-5'],
  find({ state, access }) {
    const { evaluation } = access;
    const administrators = administratorsIn(access);
    const isLesser = (subject: string): boolean => !administrators.has(subject);
    const [anyone] = evaluation.read('sudo_user');
    if (!anyone || giversOf(access, anyone, isLesser).length === 0) return [];
    const wants = [...administrators].flatMap((name) => evaluation.read('sudo_user', name)[0]?.wants ?? []);
    const reach = access.ask(evaluation.administrator(), { reachable: true });
    const exposing = new Set(
      evaluation.groups().flatMap(({ name, members }) => (members.every(isLesser) ? [] : name)),
    );
    return giversOf(access, { label: 'sudo_user over an administrator', wants }, isLesser).map(
      ({ kind, name, subjects }): Hit => {
        const example = climberFrom(reach, name, subjects);
        return {
          kind,
          name,
          path: ['grants', 'sudo_user'],
          message: `"${name}" lets ${listed(subjects)} open the UCC client as an administrator.`,
          people: subjects.length,
          steps: example === undefined ? undefined : reach.steps(example),
          inferred: 'UCware does not say whether that opens the admin client too.',
          fix: 'Grant sudo_user only over groups that have no administrator in them.',
          remedies: withoutGrants(
            state,
            name,
            (permission, target) => permission === 'sudo_user' && exposing.has(target),
          ),
        };
      },
    );
  },
};

export const defaultAdmin: Check = {
  id: 'default-admin',
  severity: 'low',
  title: 'The installed administrator is in use',
  description: `${installedAdministrator} holds admin. Its name is the same on every server, and what it does cannot be traced to a person.`,
  source: "A common choice. UCware's administration manual for 5.x names the account",
  controls: ['NIST 800-53 AC-2', 'PCI DSS 8.2.2'],
  find({ state, access }) {
    const isInstalled = (name: string): boolean => caseless(name) === installedAdministrator;
    const alone = [...administratorsIn(access)].every(isInstalled);
    const out = `take ${installedAdministrator} out of this group.`;
    return giversOf(access, access.evaluation.administrator(), isInstalled).map(({ kind, name }) => ({
      kind,
      name,
      path: ['members'],
      message: `The installed account ${installedAdministrator} holds admin through "${name}".`,
      people: 1,
      fix: `Give each administrator an account of their own, then ${out}`,
      // Taking out the only administrator would lock everyone out.
      remedies:
        alone || isAutomatic(state, name)
          ? undefined
          : edited(state, name, ({ members }) => ({
              members: members.filter((member) => !isInstalled(member)),
            })),
    }));
  },
};
