import { expect, test } from 'vitest';
import { documents } from '../support/project.js';
import * as d from './documents.js';
import { fails, stored } from './labs.js';

const list = documents('unity')('UserList', 'export', { file: 'users.csv' });

/** Some of the Bulk Administration Tool's columns, with those that look like misspellings of fields. */
const people: Record<string, string>[] = [
  {
    Alias: 'mreyes',
    FirstName: 'Marta',
    LastName: 'Muñoz',
    DisplayName: 'Muñoz, Marta',
    CosDisplayName: 'sales',
    Extension: '0210',
  },
  {
    Alias: 'lobby',
    FirstName: '%null%',
    LastName: '%NULL%',
    DisplayName: '%null%',
    CosDisplayName: d.VOICEMAIL,
    Extension: 'AB123',
  },
].map((person) => ({
  ...{ Address: '1 Quay Street\nFloor 2', AltFirstNames: '', AltLastNames: '', MailName: 'mail' },
  ...person,
  ...{ TransferExtension: '0210', MWIExtension: '0210', Extension_Alt1: '', Extension_Alt1_Partition: '' },
  ...{ DisplayName_HTML: 'HTML', templateName_HTML: '', SmtpProxyAddresses: 'a@example.com,b@example.com' },
  ...{ Junk: 'x', LdapCcmUserId: '', AltExtension: '' },
}));

const headings = Object.keys(people[0]!);
const quoted = (cell: string) => (/[,\n]/.test(cell) ? `"${cell}"` : cell);
const csv = (columns = headings, separator = ',') =>
  [columns, ...people.map((person) => columns.map((column) => person[column]!))]
    .map((cells) => `${cells.map(quoted).join(separator)}\r\n`)
    .join('');
const withFile = (content, others = [d.cos('Sales')]) =>
  stored([...others, list]).write('manifests/users.csv', content);

test.each([
  ['UTF-8', csv()],
  ['UTF-16 with its columns reversed', Buffer.from(`\ufeff${csv(headings.toReversed())}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(csv(), 'utf16le').swap16()],
  ["Excel's Unicode text", Buffer.from(`\ufeff${csv(headings.toSorted(), '\t')}`, 'utf16le')],
  ['semicolons and headings in capitals', csv(headings, ';').replace(/.*/, (line) => line.toUpperCase())],
])('an export in %s plans unedited', async (_, content) => {
  const lab = withFile(content);
  expect((await lab.plan()).warnings).toEqual([
    expect.stringMatching(/^13 columns are not used: "AltExtension"/i),
  ]);
  await lab.converge();
  expect(lab.spec('User', 'mreyes')).toMatchObject({
    extension: '0210',
    lastName: 'Muñoz',
    displayName: 'Muñoz, Marta',
  });
  expect(lab.spec('User', 'lobby')).toMatchObject({
    extension: 'AB123',
    firstName: '',
    lastName: '',
    displayName: 'lobby',
  });
  expect(lab.spec('ClassOfService', 'Sales').members).toEqual(['mreyes']);
});

test("the server's own mailboxes may be in the System class, and nobody else", async () => {
  const rows =
    'Alias,CosDisplayName,Extension\noperator,System,99990\nUndeliverableMessagesMailbox,System,99999\n';
  await withFile(rows).converge();
  await fails(withFile(`${rows}ana,System,100\n`).run('plan'), 'Give "ana" another class');
});

test('a row moves a user who exists, and %null% empties their name', async () => {
  const lab = stored([
    d.user('lobby', { extension: '1', firstName: 'Old' }),
    d.user('mreyes', { extension: '2' }),
  ]);
  await lab.converge();
  await lab
    .declare([d.cos('Sales'), list])
    .write('manifests/users.csv', csv())
    .converge();
  expect(lab.spec('User', 'lobby').firstName).toBe('');
  expect(lab.spec('ClassOfService', 'Sales').members).toEqual(['mreyes']);
  await fails(
    lab.write('manifests/users.csv', csv().replace('sales', 'Sails')).run('plan'),
    /users.csv:2:\d+.*no ClassOfService "Sails"/,
  );
});

test('a class that a row names is not pruned from under it', async () => {
  const lab = stored([d.cos('Sales'), list], { prune: true }).write('manifests/users.csv', csv());
  await lab.converge();
  await fails(lab.declare([list]).run('plan'), '"Sales" cannot be deleted while it has members: mreyes');
});

test('a row that contradicts a list of members is an error', async () => {
  const lab = withFile(csv(), [d.cos('Sales'), d.cos('Other', { members: ['mreyes'] })]);
  await fails(
    lab.run('plan'),
    /users.csv:2:\d+.*given the class "Sales" here, and is listed in the class "Other"/,
  );
});

test('an export still may not hold a secret, or misspell a column that it lacks', async () => {
  await fails(withFile(csv().replace('Junk', 'PIN')).run('plan'), 'A secret does not belong in a file');
  await fails(withFile(csv().replace(',LastName', ',LastNme')).run('plan'), 'Did you mean "lastName"?');
});

test('a leading zero that a spreadsheet dropped is pointed out', async () => {
  const lab = stored([d.user('ana', { extension: '0101' }), d.user('bo', { extension: '0102' })]);
  await lab.converge();
  const { warnings } = await lab
    .declare([d.user('ana', { extension: '101' }), d.user('bo', { extension: '202' })])
    .plan();
  expect(warnings).toEqual([
    expect.stringContaining('"ana" has the extension 0101, and this renumbers them to 101'),
  ]);
});
