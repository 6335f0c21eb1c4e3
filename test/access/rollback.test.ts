import { expect, test } from 'vitest';
import { documents } from '../support/project.js';
import { edited } from './sites.js';

const unity = documents('unity');
const spare = unity('Partition', 'Spare');
const mail = (members) => unity('ClassOfService', 'Mail', { imap: true, members });

test.each([
  ['that was there', [spare, mail([])]],
  ['that the run created', [spare]],
])('a rollback returns someone whom no class listed from a class %s', async (_, before) => {
  const lab = await edited('unity', before, [spare, mail(['ana'])]);
  await lab.converge();
  await lab.ok('can', 'ana', 'imap');
  expect((await lab.ok('rollback', '--auto-approve')).stdout).toMatch(/ana\n +- imap/);
  expect((await lab.run('can', 'ana', 'imap')).code).toBe(2);
});

test('a policy about a role that the run created does not stop its rollback', async () => {
  const desk = unity('Role', 'Desk', { privileges: ['Reset User Passwords'], members: ['ana'] });
  const lab = await edited(
    'unity',
    [spare],
    [spare, desk, unity('Policy', 'desk', { permission: 'Desk', atMost: 1 })],
  );
  await lab.converge();
  await lab.ok('rollback', '--auto-approve');
  expect((await lab.run('can', 'ana', 'Reset User Passwords')).stdout).toMatch(/^no\n/);
});
