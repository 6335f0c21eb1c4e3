// A PBX after some years of use. Its people and their groups are made up, and the same on every start.
import type { Pbx } from './pbx.js';

const STAFF = Array.from({ length: 2000 }, (_, index) => `u${String(index + 1).padStart(4, '0')}`);
const OTHERS = ['müller', '佐藤', 'ольга', "d'arcy", '0049', 'no'];

/** What is wrong here on purpose, by the check that should find it. Nothing else is. */
export const PLANTED = [
  { check: 'reaches-everyone', kind: 'Group', name: 'quality' },
  { check: 'sudo-over-admin', kind: 'Group', name: 'assistants' },
  { check: 'default-admin', kind: 'Group', name: 'admins' },
];

export function moveIn({ addUsers, addGroup, addMember, retitleGroup, grant }: Pbx['actions']) {
  addUsers([...STAFF, ...OTHERS]);
  retitleGroup('users', 'Alle Benutzer');
  retitleGroup('admins', 'Administratoren');
  addMember('admins', 'müller');

  // As a directory sync fills them.
  for (let site = 0; site < 8; site++) {
    const name = `Users-LOC${site + 1}`;
    addGroup(name, { title: `Standort ${site + 1}`, members: STAFF.slice(site * 250, site * 250 + 250) });
    grant(name, 'intercom_call', name);
  }
  addGroup('syncignore', { members: OTHERS });

  addGroup('support-queues', { type: 'queue', title: 'Warteschlangen', members: [11, 12] });
  addGroup('announcements', { type: 'audio', title: 'Ansagen', members: [21] });
  addGroup('lobby-phones', { type: 'phone', title: 'Empfang', members: [31, 32] });
  // `agent` is retired, and stays on servers that were upgraded.
  addGroup('agents', {
    title: 'サポート',
    members: [...STAFF.slice(100, 140), '佐藤', '0049'],
    grants: { queue_member: ['support-queues'], agent: ['hosts'] },
  });
  addGroup('leads', {
    title: 'Руководители',
    members: ['ольга', "d'arcy"],
    grants: { spy_calls: ['agents'], manage_queues: ['support-queues'], use_audio: ['announcements'] },
  });
  addGroup('quality', {
    title: 'Qualität & "Schulung"',
    members: STAFF.slice(7, 9),
    grants: { spy_calls: ['users'] },
  });
  addGroup('management', { title: 'Geschäftsführung', members: ['müller', 'no'] });
  addGroup('assistants', {
    title: 'Assistenz',
    members: STAFF.slice(9, 10),
    grants: { sudo_user: ['management'] },
  });
}
