import { describe, expect, test } from 'vitest';
import { dnKey } from '../../src/directories/dn.js';
import { fromCsv, fromLdif } from './teams.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le');
const people = ['0123', 'ana', 'jö'];

describe('CSV', () => {
  const powerShell = `#TYPE Selected.Microsoft.ActiveDirectory.Management.ADUser
"Name","SamAccountName","Enabled","AccountExpirationDate"
"Ibáñez, Ana","ana","True",
"Smith, Jö","jö","True","3/4/2999 12:00:00 AM"
"Desk phone","0123","True",
"Off","off","False",
"Lapsed","lapsed","True","03.04.2020 00:00:00"
`;
  const csvde = `DN,objectClass,sAMAccountName,userAccountControl,accountExpires
"CN=Ana\\, I,DC=x",user,ana,512,9223372036854775807
"CN=J,DC=x",user,X'6ac3b6',512,0
"CN=P,DC=x",user,0123,66048,
"CN=Off,DC=x",user,off,514,0
"CN=Lapsed,DC=x",user,lapsed,512,132223104000000000
"CN=PC,DC=x",computer,PC$,4096,0
"CN=Supplier,DC=x",contact,,,
`;

  test.for(
    Object.entries({
      'Export-Csv': crlf(powerShell),
      'Export-Csv -Encoding UTF8': `\ufeff${crlf(powerShell)}`,
      'Export-Csv -Encoding Unicode': utf16(powerShell),
      'UTF-16, big-endian': utf16(powerShell).swap16(),
      'Export-Csv -Encoding Default': Buffer.from(powerShell, 'latin1'),
      'Export-Csv -UseCulture': powerShell.replace(/","|",$/gm, (mark) => mark.replace(',', ';')),
      'two exports, joined': powerShell + powerShell,
      csvde,
      'a spreadsheet':
        'sep=;\nNight shift;\n;\nSAM Account Name;Enabled\n ana ;WAHR\njo\u0308;WAHR\n="0123";WAHR\noff;FALSCH\n;\n',
      'one column, with no last line end': 'samaccountname\nANA\nana\njö\n\n0123',
      'a report in words':
        'SamAccountName,Disabled,accountExpires\nana,no,<Never>\njö,,31.12.2999\n0123,no,\noff,yes,\nold,no,31.12.2020 00:00:00\n',
      'a report in which never is 1601':
        'SamAccountName,accountExpires\nana,1/1/1601 1:00:00 AM\njö,12/31/1600 7:00:00 PM\n0123,\noff,1/1/2020\n',
      'numbers that a spreadsheet rounded':
        'SamAccountName;accountExpires\nana;9,22337E+18\njö;2,5E+17\n0123;0\noff;1,32223E+17\n',
      tabs: 'Name\tSamAccountName\nA, a\tana\nJ\tjö\nP\t0123\n',
    }),
  )('%s', async ([, text]) => expect(await fromCsv(text, ['off']).synced()).toEqual(people));

  test('a code page can be named', async () => {
    const bytes = Buffer.from('SamAccountName\n\xb3ukasz\n', 'latin1');
    expect(await fromCsv(bytes, ['łukasz']).refusal()).toContain('encoding: windows-1250');
    expect(await fromCsv(bytes, [], { encoding: 'windows-1250' }).synced()).toEqual(['łukasz']);
  });

  const year = new Date().getUTCFullYear();
  test.for([
    ['', 'the export is empty'],
    [utf16(''), 'the export is empty'],
    ['#TYPE System.Object\n', 'the export is empty'],
    ['"SamAccountName"\n', 'names nobody'],
    ['Name,SamAcountName\nA,ana\n', 'Did you mean "SamAcountName"?'],
    ['"SamAccountName"\n"ana"\n"j', 'cut off'],
    ['SamAccountName\nana\nj', 'ends in the middle of a line'],
    [
      'SamAccountName,accountExpires\r\njö,0\r\nana,922337',
      'desk.csv:3:1: error: the export ends in the middle',
    ],
    ['"SamAccountName","Enabled"\n"ana","True"\n"off",', 'ends in the middle of a line, in enabled'],
    ['SamAccountName,Name\nana,A\nbo\n', 'cells are missing on line 3'],
    ['SamAccountName,Name\nana,A\n,J\n', 'is empty on line 3'],
    ['SamAccountName\nana\nj?\n', 'has lost a character'],
    ['SamAccountName\nSmith, J\n', 'desk.csv:2'],
    ['SamAccountName,objectClass\nana,user\nNight,group\n', '-Recursive'],
    ['SamAccountName,Enabled\nana,perhaps\n', 'True or False'],
    ['SamAccountName,userAccountControl\nana,"ACCOUNTDISABLE, NORMAL_ACCOUNT"\n', 'and no number'],
    ['SamAccountName,samaccountname\nana,bo\n', 'two columns'],
    ['SamAccountName\n1.2E+11\n', 'rounded'],
    [`SamAccountName,AccountExpirationDate\nana,Spring ${year}\n`, 'cannot be told'],
    ['SamAccountName,accountExpires\nana,47848\njö,0\n', 'cannot be told'],
    ['SamAccountName,accountExpires\nana,1E+17\njö,0\n', 'cannot be told'],
  ])('%j changes nothing', async ([text, cause]) => {
    expect(await fromCsv(text, ['ana', 'jö']).refusal()).toContain(cause);
  });

  test('a row that stops before saying whether the account is enabled adds nobody', async () => {
    expect(await fromCsv('"SamAccountName","Enabled"\n"ana","True"\n"off"').synced()).toEqual(['ana']);
  });

  test('a user ID that has lost its leading zeros does not replace the right one', async () => {
    expect(await fromCsv('SamAccountName\nana\n123\n', ['0123', 'ana']).refusal()).toContain('123 for 0123');
  });

  test('a user ID like the heading counts', async () => {
    const lab = fromCsv('User,Name\nana,A\nuser,U\n', ['ana', 'user'], { column: 'User' });
    expect(await lab.synced()).toEqual(['ana', 'user']);
  });

  test('an empty Enabled is not taken in silence', async () => {
    const { stderr } = await fromCsv('"SamAccountName","Enabled"\n"ana","True"\n"bo",\n').ok('sync');
    expect(stderr).toContain('is empty on line 3, so they count even if they are disabled');
  });

  test('a doubtful export still adds people, with a warning', async () => {
    const lab = fromCsv('SamAccountName,Name\nana,A\nbo,B\n,J\n', ['ana']);
    expect((await lab.ok('sync')).stderr).toContain('is empty on line 4');
    expect(lab.members()).toEqual(['ana', 'bo']);
  });
});

describe('LDIF', () => {
  const base64 = (text) => Buffer.from(text).toString('base64');
  const user = (dn, id, control = 512) =>
    `dn${dn}\nchangetype: add\nobjectClass: user\nuserAccountControl: ${control}\nsAMAccountName${id}\n`;
  const ldifde = `
dn: CN=Desk,DC=x
changetype: add
objectClass: group
objectSid:: AQUAAAAAAAUVAAAAAQAAAAIAAAADAAAA6QMAAA==
member;range=0-1: 
 CN=Ib\\2C Ana,
 DC=x
member;range=0-1: CN=Off,DC=x

dn: CN=Desk,DC=x
changetype: modify
add: member
member;range=2-*:: 
 ${base64('CN=Jö,DC=x')}
-

${user(': CN=Ib\\, Ana,DC=x', ': ana')}
${user(`:: ${base64('CN=Jö,DC=x')}`, `:: ${base64('jö')}`)}
${user(': CN=Off,DC=x', ': off', 514)}
${user(': CN=P,DC=x', ': 0123').replace('changetype: add', 'primaryGroupID: 1001\nmail: p@x\njpegPhoto:< file:photo')}`;
  const raw = ldifde.replace(`:: ${base64('jö')}`, ': jö');

  test.for(
    Object.entries({
      ldifde: crlf(ldifde),
      'ldifde -u': utf16(raw),
      'a Windows code page': Buffer.from(raw, 'latin1'),
      'a version, comments and other letter case': `version: 1\n# a comment\n that goes on\n${ldifde.replace(/^\w+/gm, (name) => name.toUpperCase())}`,
      'no last line end': ldifde.trimEnd(),
    }),
  )('%s', async ([, text]) => expect(await fromLdif(text, 'DESK', ['off']).synced()).toEqual(people));

  test('another attribute can be the user ID', async () => {
    const text =
      'dn: cn=Desk\nobjectClass: groupOfNames\nmember: uid=ana\n\ndn: uid=ana\nuid: ana\nmail: ana@x\n';
    expect(await fromLdif(text, 'Desk', [], { userAttribute: 'Mail' }).synced()).toEqual(['ana@x']);
  });

  test.for(
    Object.entries({
      'the export is empty': '# nothing\n',
      'Did you mean "Dusk"?': ldifde.replaceAll('Desk', 'Dusk'),
      'not every range': ldifde.replace('2-*', '2-2'),
      'no entry was found for 2 members': ldifde.slice(0, ldifde.indexOf('dn:: ')),
      'ends in the middle of a line': ldifde.slice(0, -3),
      'middle of a line, in userAccountControl': `${ldifde.replace(/userAccountControl: 512\n(?=.*0123)/, '')}userAccountControl: 51`,
      'damaged or cut off': ldifde.replace(base64('jö'), 'as!'),
      'there is none': `# extended LDIF\n${ldifde}`,
      'corp.ldif:1:1: error: this line is not LDIF': `Connecting to "dc1"\n${ldifde}`,
      'is no export': `${ldifde}\ndn: CN=P,DC=x\nchangetype: delete\n`,
      'is in another file': ldifde.replace('sAMAccountName: ana', 'sAMAccountName:< file:id'),
      'belongs to no entry': ldifde.replace('member;range=0-1: CN=Off', '\nmember: CN=Off'),
    }),
  )('nothing changes where %s', async ([cause, text]) => {
    expect(await fromLdif(text, 'Desk', people).refusal()).toContain(cause);
  });

  test('an account that is its own posixGroup is a person', async () => {
    const text =
      'dn: cn=Desk\nobjectClass: groupOfNames\nmember: uid=ana\n\ndn: uid=ana\nobjectClass: posixAccount\nobjectClass: posixGroup\nuid: ana\n';
    expect(await fromLdif(text, 'Desk').synced()).toEqual(['ana']);
  });

  test.for([
    ['\n', 'cannot be seen'],
    ['member: CN=ana\n', 'the export ends within "CN=Desk"'],
  ])('a group that ends with %j, where memberOf gives it more, removes nobody', async ([end, cause]) => {
    const users = ['ana', 'bo'].map((id) => `${user(`: CN=${id}`, `: ${id}`)}memberOf: CN=Desk\n\n`);
    const text = `${users.join('')}dn: CN=Desk\nobjectClass: group\n${end}`;
    expect(await fromLdif(text, 'Desk', ['ana', 'bo']).refusal()).toContain(cause);
  });

  test('a DN has one key however it is spelled, and different ones differ', () => {
    const spellings = [
      'CN=Jö\\, A+UID=1,DC=x',
      'uid=1 + cn="jö,  a" , dc=X',
      'cn=J\\C3\\B6\\2C A+uid=1,dc=x',
    ];
    expect(new Set(spellings.map(dnKey)).size).toBe(1);
    expect(dnKey('cn=a\\,dc=x')).not.toBe(dnKey('cn=a,dc=x'));
  });
});
