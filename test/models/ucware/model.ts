// Who holds what on UCware, after its wiki page on permissions: the members of a group hold each of its permissions
// over each member of the target group. A state has `people` and `groups`.
import { byId } from '../holdings.js';

/** A sample of the wiki's table with every pair of types that the sites have: who holds it, and over what. */
export const PERMISSIONS = {
  admin: [['user'], ['host']],
  record_call: [['user'], ['host']],
  login: [['user'], ['host']],
  spy_calls: [['user'], ['user']],
  sudo_user: [['user'], ['user']],
  manager: [['user'], ['user']],
  override_privacy: [['user'], ['user']],
  dnd_set: [['user'], ['user']],
  monitor_queues: [['user'], ['queue']],
  view_phonebook: [['user'], ['user', 'queue']],
  use_audio: [['user', 'queue', 'host'], ['audio']],
  record_call_auto: [['host'], ['user', 'queue']],
};

export const THINGS = { queue: ['support', 'billing'], audio: ['welcome'], host: ['pbx1', 'pbx2'] };

export const worlds = [{}];

const labelled = (type, name) => (type === 'user' ? name : `${type} ${name}`);

export function membersOf(state, name) {
  const { type, members } = state.groups.find((group) => group.name === name);
  const automatic = { users: state.people, hosts: THINGS.host }[name];
  return (automatic ?? members).map((member) => labelled(type, member));
}

/** A queue or a host is known only if some group lists it. */
export function subjects(state) {
  const equipment = state.groups
    .filter(({ type }) => type === 'queue' || type === 'host')
    .flatMap(({ type, members }) => members.map((member) => labelled(type, member)));
  return [...new Set([...state.people, ...equipment, ...(state.others ?? [])])];
}

export function held(state, subject) {
  const facts = [];
  for (const group of state.groups) {
    if (!membersOf(state, group.name).includes(subject) && group.joiner !== subject) continue;
    for (const [permission, targets] of Object.entries(group.grants)) {
      if (!(permission in PERMISSIONS)) continue;
      for (const target of targets.flatMap((name) => membersOf(state, name))) {
        facts.push(`${permission} ${target}`);
        if (permission === 'manager') facts.push(`override_privacy ${target}`);
      }
    }
  }
  return facts;
}

/** Both states as a plan sees them: whoever either knows exists in both, and someone is about to join each empty group. */
export function compared(before, after) {
  const people = [...new Set([...before.people, ...after.people])];
  const empty = after.groups.filter(({ name }) => membersOf(after, name).length === 0);
  const joiner = (group) => group && `the next member of Group "${group.name}"`;
  const others = [...subjects(before), ...subjects(after), ...empty.map(joiner)];
  return [before, after].map((state) => ({
    people,
    others,
    groups: state.groups.map((group) => ({ ...group, joiner: joiner(byId(empty, group.id)) })),
  }));
}

export const weakenings = () => [];
