import { calls, start as startPbx } from '../../ucware/scenarios.js';

const memberIds = { queue: { support: 11, billing: 12 }, audio: { welcome: 21 }, host: { pbx1: 1, pbx2: 2 } };

export const backend = { methods: { ...calls, memberIds } };

export const start = () => startPbx();

/** The model's state, from the simulator's own groups. */
export function read(server) {
  const groups = server.groupNames().map((name) => {
    const { type, members, grants } = server.group(name);
    const named = (id) => Object.keys(memberIds[type]).find((key) => memberIds[type][key] === id);
    // Whatever hosts there are belong to `hosts`, which names none of them.
    const listed = name === 'hosts' ? [] : members;
    return { id: name, name, type, grants, members: type === 'user' ? listed : listed.map(named) };
  });
  return { people: server.group('users').members, groups };
}
