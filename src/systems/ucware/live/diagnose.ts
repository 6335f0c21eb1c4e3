import { accessOf } from '../../../access/questions.js';
import { probeConnection, probeOf } from '../../../http/probes.js';
import type { LiveBackendConfig, Probe } from '../../../model/backend.js';
import { counted } from '../../../model/names.js';
import { RingfenceError } from '../../../model/problems.js';
import type { State } from '../../../model/state.js';
import { evaluateUcware } from '../access/index.js';
import { permissions, retired } from '../catalogue.js';
import { allHosts, allUsers, factory, factsOf, groupsOf, idIn } from '../groups.js';
import { groupTypes } from '../kind.js';
import { configuredWrites, layoutFaults } from './layouts.js';
import {
  assumptions,
  BrokenAssumption,
  groupRecord,
  readGroups,
  readUsers,
  type GroupRecord,
  type UserRecord,
} from './records.js';
import { Refusal, type Rpc } from './rpc.js';
import { translate, type Reading } from './translate.js';

function isAdministrator(state: State): boolean {
  const evaluation = evaluateUcware(state);
  const [account = ''] = evaluation.subjectsNamed(state.account ?? '');
  return accessOf(evaluation).ask(evaluation.administrator()).answer(account).verdict === 'yes';
}

const probe = (assumption: string, warning: string | false, detail: string): Probe =>
  probeOf(assumption, warning === false ? ['ok', detail] : ['warning', warning]);

/** The server's own messages may hold names, so only their codes are shown. */
function failed(error: unknown, assumption: string): Probe {
  if (!(error instanceof RingfenceError)) throw error;
  if (error instanceof BrokenAssumption) {
    return { assumption: assumptions[error.assumption], result: 'failed', detail: `No: ${error.detail}.` };
  }
  const detail =
    error instanceof Refusal ? `The server refused the call (${error.code}).` : 'No usable reply came.';
  return { assumption, result: 'failed', detail };
}

function stateProbes({ state, targetsAre }: Reading, records: GroupRecord[], users: UserRecord[]): Probe[] {
  const groups = [...groupsOf(state).values()];
  const missing = [...groupsOf(factory()).keys()].filter((name) => !groupsOf(state).has(name));
  const oddTypes = groups.filter(({ spec }) => !groupTypes.includes(spec.type)).length;
  const held = new Set(groups.flatMap(({ spec }) => Object.keys(spec.grants)));
  const oddPermissions = [...held].filter((name) => !permissions.has(name) && !retired.has(name)).length;
  const unnamed = groups.flatMap(({ spec }) =>
    spec.type === 'user' ? [] : spec.members.filter((member) => idIn(member) !== undefined),
  );
  const connected = factsOf(state).automatic?.filter((name) => name !== allUsers && name !== allHosts) ?? [];
  const everyone = records.find(({ name }) => name === allUsers)?.members.length ?? 0;
  const crossChecked = users.every((user) => user.groups !== undefined);
  return [
    probe(assumptions.groups, false, `${counted(groups.length, 'group')} read.`),
    probe(assumptions.users, false, `${counted(users.length, 'user')} read.`),
    probe(assumptions.targets, false, `Targets are given as ${targetsAre}.`),
    probe(
      assumptions.complete,
      !crossChecked && 'Users do not list their groups, so a group that is left out may go unnoticed.',
      'Each list has everything that the other refers to.',
    ),
    probe(
      'The account holds admin',
      !isAdministrator(state) && 'It does not. It can read, but writes may be refused.',
      'It does.',
    ),
    probe(
      'The built-in groups exist',
      missing.length > 0 && `${counted(missing.length, 'group')} of a standard install cannot be found.`,
      'All three do.',
    ),
    probe(
      'Every user is in the automatic group of users',
      everyone > 0 &&
        everyone < users.length &&
        'The server lists only some. ringfence takes everyone to be in it.',
      everyone > 0 ? 'The server lists them all.' : 'The server does not list automatic members.',
    ),
    probe(
      'No other group is filled automatically',
      connected.length > 0 &&
        `Connections found on ${counted(connected.length, 'group')}. ringfence leaves those members alone.`,
      'No other group has a connection.',
    ),
    probe(
      'Every group type is known',
      oddTypes > 0 &&
        `Unknown type on ${counted(oddTypes, 'group')}. Give the server's words in backend.methods.typeNames.`,
      'Each is one of the eight.',
    ),
    probe(
      'Every permission is known',
      oddPermissions > 0 && `${counted(oddPermissions, 'unknown permission')} will be left as found.`,
      'Each is current or retired.',
    ),
    probe(
      'Every member has a name',
      unnamed.length > 0 &&
        `${counted(unnamed.length, 'member')} can be shown by id only. Name them in backend.methods.memberIds.`,
      'Each has one.',
    ),
  ];
}

async function lookUpProbe(rpc: Rpc, { groupIds }: Reading): Promise<Probe> {
  const assumption = 'A group can be looked up by name';
  try {
    const { id } = groupRecord(await rpc.read({ method: 'getGroupByName', params: [allUsers] }));
    return probe(
      assumption,
      id !== groupIds.get(allUsers) && 'Its id differs from that in the list.',
      'The ids agree.',
    );
  } catch (error) {
    return failed(error, assumption);
  }
}

function writesProbe({ methods = {} }: LiveBackendConfig): Probe {
  const assumption = 'Every write has a call';
  const faults = layoutFaults(methods).length;
  if (faults > 0)
    return probeOf(assumption, [
      'failed',
      `backend.methods has ${counted(faults, 'fault')}. Run \`ringfence validate\`.`,
    ]);
  const manual = configuredWrites.filter((write) => !methods[write]);
  return probeOf(
    assumption,
    manual.length > 0
      ? ['warning', `Manual steps, until backend.methods has them: ${manual.join(', ')}.`]
      : ['untested', 'All are configured. Only a write can test one, and each is read back.'],
  );
}

export async function diagnose(rpc: Rpc, config: LiveBackendConfig): Promise<Probe[]> {
  const { probes, connected, value: groups, error } = await probeConnection(config, () => readGroups(rpc));
  if (!connected) return probes;
  if (!groups) return [...probes, failed(error, assumptions.groups)];
  probes.push(
    probe(
      'The server has version 2 of the API',
      false,
      'It answered there. No known call tells the release.',
    ),
  );
  try {
    const users = await readUsers(rpc);
    const reading = translate(groups, users, config);
    probes.push(...stateProbes(reading, groups, users), await lookUpProbe(rpc, reading));
  } catch (thrown) {
    probes.push(failed(thrown, assumptions.users));
  }
  return [...probes, writesProbe(config)];
}
