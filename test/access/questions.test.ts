import { describe, expect, test } from 'vitest';
import { accessOf } from '../../src/access/questions.js';
import { whole } from '../../src/model/extent.js';
import { group as userGroup, helpDesk, LOGIN, PHONES } from '../cucm/documents.js';
import { project } from '../support/project.js';
import { callCentre, group } from '../ucware/documents.js';
import { edited, examples, liveUcware } from './sites.js';

async function applied() {
  const copy = examples();
  await copy.ok('apply', '--auto-approve');
  return copy;
}

describe('can', () => {
  test('says yes or no on the first line, then the chain or what is missing, in every system', async () => {
    const copy = await applied();
    const cases = [
      [
        'cucm',
        ['ANA', 'update', 'phone web pages'],
        'yes',
        'ana → Help Desk → role Help Desk → update on Phone web pages',
      ],
      ['cucm', ['ana', 'AXL'], 'no', 'none of the groups of ana (Help Desk) gives AXL'],
      ['cucm', ['CCMAdministrator', 'update'], 'yes', 'super-user → update on every administration page'],
      [
        'unity',
        ['bo', 'Reset User Passwords'],
        'yes',
        'bo → team help-desk → role Custom Technician → Reset User Passwords',
      ],
      ['unity', ['bo', 'User Templates'], 'no', '"Manage Users - Full Access" is needed'],
      ['unity', ['ana', 'transfer', '90114420'], 'no', 'pattern 90* is blocked'],
      [
        'ucware',
        ['ana', 'spy_calls', 'bo'],
        'yes',
        'ana → support-leads → spy_calls over support-agents → bo',
      ],
      ['ucware', ['bo', 'spy_calls', 'chen'], 'no', 'Groups that hold it: support-leads.'],
    ];
    for (const [target, words, verdict, reason] of cases) {
      const { code, stdout, stderr } = await copy.run('can', ...words, '--target', target);
      const [first, ...rest] = stdout.split('\n');
      expect([first, code, stderr], words.join(' ')).toEqual([verdict, verdict === 'yes' ? 0 : 2, '']);
      expect(rest.join('\n')).toContain(reason);
    }
  });

  test('says unknown, and why, where the offline catalogue cannot tell', async () => {
    const roles = [LOGIN, 'Standard CCM Gateway Management'];
    const lab = await edited('cucm', [userGroup('Gateways', { roles, members: ['ana'] })]);
    const { code, stdout } = await lab.run('can', 'ana', 'update', PHONES);
    expect(code).toBe(2);
    expect(stdout).toMatch(/^unknown\n {2}ana → Gateways → .*, but Cisco does not publish/);
    expect((await lab.ok('who', 'update', PHONES)).stdout).toMatch(
      /1 person holds .*; for 1 more it is unknown\n[^]*ana \(unknown\)/,
    );
  });

  test('answers for the backend, and with --planned for what the plan would leave', async () => {
    const copy = examples();
    const question = ['can', 'ana', 'update', PHONES];
    expect(await copy.run(...question)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('add --planned'),
    });
    expect((await copy.ok(...question, '--planned')).stdout).toMatch(/^yes\n/);
    expect((await copy.run(...question)).code).toBe(2);
  });

  test('asks each target that has the word, names it, and says yes if one does', async () => {
    const copy = await applied();
    const verdicts = async (...words) =>
      (await copy.ok('can', ...words)).stdout.split('\n').filter((line) => /^ {0,2}\S/.test(line));
    expect(await verdicts('chen', 'login')).toEqual(['yes', '  cucm: no', '  unity: no', '  ucware: yes']);
    expect(await verdicts('ana', 'spy_calls')).toEqual(['yes', '  ucware: yes']);
  });

  test('prints JSON and Markdown', async () => {
    const lab = await edited('ucware', callCentre);
    const chain = 'ana → support-leads → spy_calls over support-agents → bo';
    const ask = async (format) => (await lab.ok('can', 'Ana', 'spy_calls', 'bo', '--format', format)).stdout;
    expect(JSON.parse(await ask('json'))).toEqual({
      formatVersion: 1,
      verdict: 'yes',
      targets: [
        { name: 'lab', subject: 'ana', question: 'spy_calls over bo', verdict: 'yes', reasons: [chain] },
      ],
    });
    expect(await ask('markdown')).toBe(`\`\`\`text\nyes\n  ${chain}\n\`\`\`\n`);
  });

  test('refuses what no target understands, with a suggestion', async () => {
    const copy = await applied();
    const cases = [
      [['ana', 'spy_call'], 'ucware: Unknown permission "spy_call". Did you mean "spy_calls"?'],
      [['ana', 'updat', PHONES], 'Did you mean "update"?'],
      [['bo', 'Reset User Pasword'], 'Did you mean "Reset User Passwords"?'],
      [['ana', PHONES], 'is a resource. Put read or update before it.'],
      [[' ', 'login'], 'there is no person ""'],
    ];
    for (const [words, message] of cases)
      expect(await copy.run('can', ...words)).toEqual({
        code: 1,
        stdout: '',
        stderr: expect.stringContaining(message),
      });
  });

  test('doubts a person whom a stored target does not list, and refuses one whom a server does not have', async () => {
    const stored = await edited('ucware', callCentre);
    expect((await stored.ok('can', 'anna', 'login')).stderr).toMatch(
      /^warning: nothing lists "anna".* Did you mean "ana"\?/,
    );
    const { lab } = await liveUcware(callCentre);
    expect(await lab.run('can', 'anna', 'login')).toMatchObject({
      code: 1,
      stderr: 'error: there is no person "anna". Did you mean "ana"?\n',
    });
  });
});

describe('who', () => {
  test('lists each holder with the chain, as text and JSON', async () => {
    const copy = await applied();
    const chain = 'ana → support-leads → spy_calls over support-agents';
    expect((await copy.ok('who', 'spy_calls')).stdout).toBe(
      `ucware: 1 person holds spy_calls\n  ana\n    ${chain}\n`,
    );
    const { targets } = JSON.parse((await copy.ok('who', 'login', '--format', 'json')).stdout);
    expect(targets.map(({ name, holders }) => [name, holders.map(({ subject }) => subject)])).toEqual([
      ['cucm', ['CCMAdministrator', 'CUCService', 'ana', 'bo']],
      ['unity', ['bo']],
      ['ucware', ['ana', 'bo', 'chen', 'dana', 'supervisor']],
    ]);
    expect(targets[0].holders[2]).toEqual({
      subject: 'ana',
      verdict: 'yes',
      reasons: [`ana → Help Desk → role ${LOGIN} → login`],
    });
  });

  test('succeeds when nobody holds it, and takes --planned', async () => {
    const copy = examples();
    expect((await copy.ok('who', 'spy_calls')).stdout).toBe('ucware: 0 people hold spy_calls\n');
    expect((await copy.ok('who', 'spy_calls', '--planned')).stdout).toContain('1 person holds');
  });

  test('reads a live server, or its snapshot without a password', async () => {
    const { lab, simulator } = await liveUcware(callCentre);
    await lab.ok('snapshot');
    simulator.addGroup('by-hand', { members: ['bo'], grants: { spy_calls: ['users'] } });
    expect((await lab.ok('who', 'spy_calls')).stdout).toContain('bo → by-hand → spy_calls over users');
    delete lab.env.PHONE_PASSWORD;
    expect((await lab.ok('who', 'spy_calls', '--snapshot')).stdout).toContain('0 people');
  });

  test('warns when one target of a system lacks the word that another has', async () => {
    const targets = {
      lab: { system: 'cucm', manifests: ['lab.yaml'] },
      prod: { system: 'cucm', manifests: ['prod.yaml'] },
    };
    const two = project({
      'ringfence.yaml': [{ targets }],
      'lab.yaml': helpDesk,
      'prod.yaml': [userGroup('Spare', {})],
    });
    const { stdout, stderr } = await two.ok('who', 'Help Desk', '--planned');
    expect(stdout).toMatch(/^lab: 3 people hold role Help Desk/);
    expect(stderr).toContain('warning: prod: CUCM has no permission "Help Desk".');
  });

  test('keeps a name from starting a workflow command or leaving its code block', async () => {
    const members = ['::error::x', '```'];
    const lab = await edited('ucware', [group('g', { members, grants: { record_call: ['hosts'] } })]);
    const { stdout } = await lab.ok('who', 'record_call', '--format', 'markdown');
    expect(stdout).toMatch(/^````text\nlab: 2 people hold record_call\n[^]*\n````\n$/);
    expect(stdout).not.toMatch(/^\s*::/m);
  });

  test('finds the holders without wording any reason', () => {
    const source = (unconfirmed) => [
      { through: [], holdings: [{ permission: 'fly', extent: whole, unconfirmed }] },
    ];
    const sources = { ana: source(), bo: [], cy: source('who knows') };
    const reading = {
      wants: [{ permission: 'fly' }],
      ending() {
        throw new Error('too slow for a large site');
      },
    };
    const access = accessOf({ people: () => Object.keys(sources), sourcesOf: (name) => sources[name] });
    const holders = access.ask(reading).holders();
    expect(holders.map(({ subject, answer }) => [subject, answer.verdict])).toEqual([
      ['ana', 'yes'],
      ['cy', 'unknown'],
    ]);
  });
});
