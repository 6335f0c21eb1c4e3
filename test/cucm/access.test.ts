import { describe, expect, test } from 'vitest';
import { openedPaths } from '../../src/access/escalation.js';
import { lockoutGuards } from '../../src/access/lockout.js';
import { accessOf } from '../../src/access/questions.js';
import { cucm } from '../../src/systems/cucm/index.js';
import { ask, asServer, diffOf, evaluationOf } from './access-site.js';
import { CTI, group, helpDesk, LOGIN, overlap, PHONES, role, SUPER_USERS, user, USERS } from './documents.js';
import { stateWith } from './states.js';

const EVERYTHING = 'every administration page';
const FULL = 'Standard CCMADMIN Administration';
const AXL = 'Standard AXL API Access';
const stateOf = (site) => (Array.isArray(site) ? stateWith(site) : site);
const can = (site, subject, permission, object?) => ({
  ...ask(stateOf(site))(permission, object).answer(subject),
});
const worded = ({ subjects, change, permission, object = '', unconfirmed }) =>
  `${subjects} ${change}${unconfirmed ? '?' : ''} ${permission} ${object}`.trim();
/** What a reader of the plan is told. */
const changes = (before, after) =>
  diffOf(stateOf(before), stateOf(after))
    .filter(({ implied }) => !implied)
    .map(worded);
const held = (site, subject) =>
  evaluationOf(stateOf(site))
    .sourcesOf(subject)
    .flatMap(({ holdings }) => holdings.map(({ permission }) => permission));
const accessTo = (site) => accessOf(evaluationOf(stateOf(site)));
const anaWith = (...roles) => group('Staff', { roles, members: ['ana'] });
const [edit, view] = [role('Edit', { [PHONES]: 'update' }), role('View', { [PHONES]: 'read' })];

describe("the examples in Cisco's guide", () => {
  test('the help desk adds phones and users, and nothing else', () => {
    expect(can(helpDesk, 'ana', 'update', PHONES)).toEqual({
      verdict: 'yes',
      reasons: ['ana → Help Desk → role Help Desk → update on Phone web pages'],
    });
    expect(can(helpDesk, 'ANA', 'read', 'user web page').verdict).toBe('yes');
    expect(can(helpDesk, 'bo', 'login').reasons).toEqual([`bo → Help Desk → role ${LOGIN} → login`]);
    expect(can(helpDesk, 'ana', 'read', 'Gateway web pages')).toEqual({
      verdict: 'no',
      reasons: ['none of the groups of ana (Help Desk) gives read on Gateway web pages'],
    });
    expect(can(helpDesk, 'cy', 'login').verdict).toBe('no');
  });

  test('the other help desk works in the User and Phone Add window only', () => {
    const desk = [
      role('Desk', { 'User and Phone add': 'update', 'User web page': 'update' }),
      anaWith('Desk', LOGIN),
    ];
    const verdicts = ['User and Phone add', USERS, PHONES].map(
      (page) => can(desk, 'ana', 'update', page).verdict,
    );
    expect(verdicts).toEqual(['yes', 'yes', 'no']);
  });

  test('the login role alone lets a user in and gives nothing more', () => {
    expect(held([anaWith(LOGIN)], 'ana')).toEqual(['login']);
    expect(can([anaWith(LOGIN)], 'ana', 'read').verdict).toBe('no');
  });

  test('full administration without the login role gives nothing, until any group supplies it', () => {
    const staff = anaWith('Standard CCADMIN Administration');
    const { verdict, reasons } = can([staff], 'ana', 'update', PHONES);
    expect(verdict).toBe('no');
    expect(reasons[0]).toContain(`login role "${LOGIN}"`);
    expect(changes([], [staff]).join()).not.toContain(EVERYTHING);
    expect(can([staff, group(LOGIN, { members: ['ana'] })], 'ana', 'update', PHONES).verdict).toBe('yes');
  });

  test('only application users authenticate by proxy', () => {
    const proxies = [
      group('Standard EM Authentication Proxy Rights', { members: ['ana'], applicationUsers: ['dialer'] }),
    ];
    expect(can(proxies, 'dialer', 'proxy').verdict).toBe('yes');
    expect(can(proxies, 'ana', 'proxy')).toMatchObject({
      verdict: 'no',
      reasons: [expect.stringContaining('end users cannot'), expect.anything()],
    });
  });

  test('CCMAdministrator is always a super user', () => {
    const site = [group(SUPER_USERS, { members: ['ana'] }), overlap('minimum')];
    for (const words of [['login'], ['super-user'], ['axl'], ['update', 'Role web pages']])
      expect(can(site, 'ccmadministrator', words[0], words[1]).verdict).toBe('yes');
  });
});

describe('overlapping privileges', () => {
  const across = [
    edit,
    view,
    anaWith('Edit', LOGIN),
    group('Viewers', { roles: ['View'], members: ['ana'] }),
  ];
  const within = [edit, view, anaWith('Edit', 'View', LOGIN)];

  test.each([
    ['across groups', across],
    ['within one group', within],
  ])('%s, the parameter decides', (_, site) => {
    expect(can(site, 'ana', 'update', PHONES).verdict).toBe('yes');
    const minimum = [...site, overlap('minimum')];
    expect(can(minimum, 'ana', 'read', PHONES).verdict).toBe('yes');
    expect(can(minimum, 'ana', 'update', PHONES).verdict).toBe('no');
    expect(can(minimum, 'ana', 'update', PHONES).reasons.join('\n')).toMatch(
      /Minimum.*\n.*role View → read on/,
    );
    expect(changes(site, minimum).filter((line) => line.startsWith('ana'))).toEqual([
      `ana loss update ${PHONES}`,
    ]);
  });

  test('super users are exempt', () => {
    expect(
      can([...within, overlap('minimum'), group(SUPER_USERS, { members: ['ana'] })], 'ana', 'update', PHONES)
        .verdict,
    ).toBe('yes');
  });

  test('under Minimum, a role of the same application that omits the resource leaves it unconfirmed', () => {
    const site = (other) => [edit, other, anaWith('Edit', 'Other', LOGIN), overlap('minimum')];
    const omitting = can(site(role('Other', { [USERS]: 'read' })), 'ana', 'update', PHONES);
    expect(omitting.verdict).toBe('yes');
    expect(omitting.reasons.join()).toMatch(/role Edit.*does not name it/);
    const cti = role('Other', { 'CTI Application': 'allow' }, { application: CTI });
    expect(can(site(cti), 'ana', 'update', PHONES).reasons).toEqual([
      `ana → Staff → role Edit → update on ${PHONES}`,
    ]);
  });

  test("a server's value is no sure denial, and does not touch what no other role limits", () => {
    const server = asServer(stateWith([...within, overlap('minimum')]), { overlapValue: '2' });
    expect(can(server, 'ana', 'update', PHONES).verdict).toBe('unknown');
    expect(can(server, 'ana', 'read', PHONES).verdict).toBe('yes');
  });

  test("the first release's snapshot, which has no stored value, is no sure denial either", () => {
    const snapshot = asServer(stateWith([...within, overlap('minimum')]));
    expect(can(snapshot, 'ana', 'update', PHONES).verdict).toBe('unknown');
  });

  test('what Minimum leaves of every page gives no authority once the pages that edit users are read only', () => {
    const readOnly = role('Copy', {}, { copyOf: 'Standard CCMADMIN Read Only' });
    const site = [readOnly, anaWith(FULL, 'Copy', LOGIN), overlap('minimum')];
    expect(can(site, 'ana', 'authority').verdict).toBe('no');
    expect(ask(stateWith(site), { reachable: true })('super-user').verdict('ana')).toBe('no');
  });

  test("a next member who lacks the login role may still gain when Minimum's doubt is lifted", () => {
    const site = (...roles) =>
      stateWith([edit, role('Other', { [USERS]: 'read' }), group('Empty', { roles }), overlap('minimum')]);
    const next = (before, after) =>
      diffOf(before, after, { nextMembers: true })
        .filter(({ object, implied }) => object === PHONES && !implied)
        .map(worded);
    expect(next(site('Edit', 'Other'), site('Edit'))).toEqual([
      `the next member of UserGroup "Empty" gain? update ${PHONES}`,
    ]);
  });

  test('lifting Minimum shows what an unpublished role may then give', () => {
    const staff = group('Standard CCM Gateway Administration', { members: ['ana'] });
    expect(changes([staff, overlap('minimum')], [staff])).toContain(`ana gain? update ${EVERYTHING}`);
    const two = anaWith(LOGIN, 'Standard CCM Gateway Management', 'Standard CCM Route Plan Management');
    expect(changes([two, overlap('minimum')], [two])).toContain(`ana gain? update ${EVERYTHING}`);
  });
});

describe('what the offline catalogue cannot know', () => {
  const site = [
    group('Standard CCM Phone Administration', { members: ['ana'] }),
    group('Standard CCM Read Only', { members: ['bo'] }),
  ];

  test.each([
    ['ana', 'update', PHONES, 'yes'],
    ['ana', 'update', 'Directory Number web pages', 'unknown'],
    ['ana', 'update', 'A page of a later release', 'unknown'],
    ['ana', 'read', 'Gateway web pages', 'yes'],
    ['ana', 'call-recording', undefined, 'no'],
    ['bo', 'update', PHONES, 'no'],
    ['bo', 'update', undefined, 'no'],
    ['CCMAdministrator', 'call-recording', undefined, 'unknown'],
  ])('can %s %s %s: %s', (subject, permission, object, verdict) => {
    const answer = can(site, subject, permission, object);
    expect(answer.verdict).toBe(verdict);
    if (verdict === 'unknown') expect(answer.reasons[0]).toContain('snapshot can tell');
  });

  test('a misspelt resource is doubted, and a misspelt permission refused', () => {
    const ask = (permission, object?) => evaluationOf(stateWith(site)).read(permission, object)[0];
    expect(ask('update', 'Fone web pages').doubt).toContain(`Did you mean "${PHONES}"?`);
    expect(() => ask('updaet', PHONES)).toThrow('Did you mean "update"?');
    expect(() => ask('call-recordign')).toThrow('Did you mean "call-recording"?');
    expect(() => ask('constructor')).toThrow('CUCM has no permission');
    expect(() => ask('allow', PHONES)).toThrow('Use read or update');
    expect(() => ask('login', PHONES)).toThrow('takes no object');
    expect(ask('call', 'recording').label).toBe('call-recording');
  });
});

describe('the access diff', () => {
  test('a broad role is one line, and hides no page that the person keeps', () => {
    expect(changes([anaWith(LOGIN)], [anaWith(LOGIN, FULL)])).toEqual([`ana gain update ${EVERYTHING}`]);
    expect(changes([edit, anaWith(LOGIN, 'Edit')], [anaWith(LOGIN, FULL)])).toEqual([
      `ana gain update ${EVERYTHING} except ${PHONES}`,
    ]);
    expect(changes([edit, anaWith(LOGIN, 'Edit', FULL)], [anaWith(LOGIN, FULL)])).toEqual([]);
    expect(changes([anaWith(LOGIN, FULL)], [anaWith(LOGIN, 'Standard CCMADMIN Read Only')])).toEqual([
      `ana loss update ${EVERYTHING}`,
    ]);
  });

  test('renaming and splitting roles and groups changes nothing', () => {
    const split = [
      role('Phones', { 'PHONE WEB PAGES': 'update' }),
      role('People', { [USERS]: 'update' }),
      group('Phones', { roles: ['Phones', LOGIN], members: ['ana', 'bo'] }),
      group('People', { roles: ['People'], members: ['Ana', 'bo'] }),
    ];
    expect(changes(helpDesk, split)).toEqual([]);
    const unlisted = (name) => [role('R', { [name]: 'read' }), anaWith('R', LOGIN)];
    expect(changes(unlisted('Site web pages'), unlisted('site Web Page'))).toEqual([]);
  });

  test('a copy of a single-purpose role gives the same thing', () => {
    const recording = 'Standard CTI Allow Call Recording';
    expect(changes([anaWith(recording)], [role('Copy', {}, { copyOf: recording }), anaWith('Copy')])).toEqual(
      [],
    );
  });

  test('sensitive access is marked, and editing users opens a path to more', () => {
    const bots = group('Bots', {
      roles: [
        'Standard AXL API Access',
        'Standard CTI Enabled',
        'Standard CTI Allow Call Recording',
        'Standard CTI Allow Call Monitoring',
      ],
      applicationUsers: ['bot'],
    });
    const site = [...helpDesk, bots];
    const sensitive = diffOf(cucm.factory(), stateWith(site))
      .filter((entry) => entry.sensitive && !entry.implied)
      .map(({ permission, object }) => object ?? permission);
    expect(sensitive.sort()).toEqual(['AXL', USERS, 'call-monitoring', 'call-recording', 'login']);
    expect(openedPaths(accessTo([]), accessTo(site))).toEqual([
      expect.stringMatching(/ana, bo can edit end users/),
      expect.stringMatching(/bot .* AXL/),
    ]);
  });

  test('going from full administration to a narrower standard role is no gain', () => {
    const narrower = changes([anaWith(LOGIN, FULL)], [anaWith(LOGIN, 'Standard CCM Phone Management')]);
    expect(narrower.length).toBeGreaterThan(0);
    expect(narrower.filter((line) => line.includes('gain'))).toEqual([]);
  });

  test('joining a standard group whose roles only a server knows is a gain, of anything', () => {
    const site = [group('Admin-3rd Party API', { applicationUsers: ['bot'] })];
    expect(changes([], site)).toEqual(['bot gain the roles of Admin-3rd Party API']);
    expect(['AXL', 'login'].map((word) => can(site, 'bot', word).verdict)).toEqual(['unknown', 'unknown']);
  });

  test('a group without members shows what its next member gets', () => {
    const entries = diffOf(stateWith([edit]), stateWith([edit, group('New', { roles: ['Edit'] })]), {
      nextMembers: true,
    });
    expect(entries.filter(({ implied }) => !implied).map(worded)).toEqual([
      `the next member of UserGroup "New" gain? update ${PHONES}`,
    ]);
  });

  test('an end user and an application user are told apart only when they share a name', () => {
    const bot = group('Bots', { roles: ['Standard CTI Enabled'], applicationUsers: ['ana', 'dialer'] });
    expect(evaluationOf(stateWith([bot])).subjectsNamed('ANA')).toEqual(['ana']);
    const both = evaluationOf(stateWith([bot, anaWith(LOGIN)]));
    expect(both.people()).toEqual(expect.arrayContaining(['ana', 'ana (application user)', 'dialer']));
    expect(['ana', 'ana (end user)', 'Ana (application user)'].map(both.subjectsNamed)).toEqual([
      ['ana', 'ana (application user)'],
      ['ana'],
      ['ana (application user)'],
    ]);
    const verdicts = both.subjectsNamed('ana').map((name) => can([bot, anaWith(LOGIN)], name, 'CTI').verdict);
    expect(verdicts).toEqual(['no', 'yes']);
    expect(changes([bot], [bot, anaWith(LOGIN)])).toEqual(['ana gain login']);
  });

  test.each(['maximum', 'minimum'])(
    'under %s, a role is worked out once, whichever groups it comes from',
    (rule) => {
      const { sourcesOf } = evaluationOf(
        stateWith([
          edit,
          overlap(rule),
          group('Staff', { roles: ['Edit', LOGIN], members: ['ana', 'cy'] }),
          group('A', { roles: ['Edit'], members: ['bo'] }),
          group('B', { roles: [LOGIN], members: ['bo'] }),
        ]),
      );
      expect(sourcesOf('cy')).toBe(sourcesOf('ana'));
      expect(new Set(['ana', 'bo'].flatMap(sourcesOf).map(({ holdings }) => holdings)).size).toBe(2);
    },
  );
});

describe('what is held counts, however it was come by', () => {
  test.each(['Hunt List', 'Hunt List web pages'])('a role with the real resource answers for %s', (page) => {
    const site = [role('Hunt', { 'Hunt List': 'update' }), anaWith('Hunt', LOGIN)];
    expect(can(site, 'ana', 'update', page).reasons).toEqual([
      'ana → Staff → role Hunt → update on Hunt List',
    ]);
  });

  test.each([
    ['CTI Call Recording', CTI, 'call-recording'],
    ['CTI All Devices', CTI, 'control-all-devices'],
    ['AXL Database API', 'AXL', 'AXL'],
    ['AXL Database API', 'AXL', 'AXL-read'],
  ])('a custom role with %s of %s gives %s', (resource, application, word) => {
    const site = [role('Own', { [resource]: 'allow' }, { application }), anaWith('Own')];
    for (const state of [stateWith(site), asServer(stateWith(site))])
      for (const [permission, object] of [[word], ['allow', resource], ['allow']])
        expect(can(state, 'ana', permission, object).verdict).toBe('yes');
  });

  test('reading through AXL does not include writing', () => {
    const site = [anaWith('Standard AXL API Users', 'Standard AXL Read Only API Access')];
    expect(['AXL-read', 'AXL'].map((word) => can(site, 'ana', word).verdict)).toEqual(['yes', 'no']);
  });

  test("a role's name asks for that role, or one that gives all that it does", () => {
    const site = [
      ...helpDesk,
      edit,
      role('Twin', {}, { copyOf: 'Help Desk' }),
      group('Twins', { roles: ['Twin', LOGIN], members: ['cy'] }),
      group('Editors', { roles: ['Edit', LOGIN], members: ['di'] }),
      group('Full', { roles: [FULL, LOGIN], members: ['ed'] }),
      group('Locked out', { roles: ['Help Desk'], members: ['flo'] }),
    ];
    const question = ask(stateWith(site))('role', 'help desk');
    expect(question.holders().map(({ subject }) => subject)).toEqual([
      'CCMAdministrator',
      'ana',
      'bo',
      'cy',
      'ed',
    ]);
    expect(question.answer('ana').reasons).toEqual(['ana → Help Desk → role Help Desk']);
    expect(question.answer('cy').reasons).toEqual(['cy → Twins → role Twin → all that role Help Desk gives']);
  });

  test('a custom role that is named like a word has both meanings', () => {
    const readings = evaluationOf(stateWith([role('AXL', { [PHONES]: 'read' })])).read('AXL');
    expect(readings.map(({ label, spelling }) => [label, spelling])).toEqual([
      ['AXL', AXL],
      ['role AXL', 'role AXL'],
    ]);
  });

  test("a copy of a server's packet sniffing role is packet sniffing", () => {
    const server = asServer(cucm.factory());
    const name = 'Standard Packet Sniffing';
    const { spec } = role(name, { 'Service Parameter web pages': 'update' });
    server.objects.get('Role').set(name, { name, builtIn: true, spec });
    const copied = stateWith(
      [
        role('Copy', {}, { copyOf: name }),
        group('Net', { roles: ['Copy', LOGIN], applicationUsers: ['CCMSysUser'] }),
      ],
      server,
    );
    expect(diffOf(server, copied)).toContainEqual(
      expect.objectContaining({ permission: 'packet-sniffing', sensitive: true }),
    );
    expect(can(copied, 'CCMSysUser', 'packet-sniffing').verdict).toBe('yes');
  });
});

describe('permission bits', () => {
  const withBit = (bit) =>
    asServer(
      stateWith([
        role('Bit', { [`CTI Application (bit ${bit})`]: 'allow' }, { application: CTI }),
        anaWith('Bit'),
      ]),
    );

  test("the bit of a server's standard role is that role's right, and no other", () => {
    const verdicts = ['SRTP-keys', 'CTI-secure-connection', 'CTI'].map(
      (word) => can(withBit(4), 'ana', word).verdict,
    );
    expect(verdicts).toEqual(['yes', 'no', 'no']);
  });

  test('a bit that nothing explains is shown, and leaves in doubt what it may be', () => {
    expect(can(withBit(8), 'ana', 'SRTP-keys').verdict).toBe('unknown');
    expect(can(withBit(8), 'ana', 'call-recording').verdict).toBe('no');
    expect(changes(asServer(cucm.factory()), withBit(8))).toContain('ana gain allow CTI Application (bit 8)');
  });

  test('a bit on a page is neither read nor update', () => {
    const site = [role('Bit', { [`${PHONES} (bit 8)`]: 'allow' }), anaWith('Bit', LOGIN)];
    expect(changes([anaWith(LOGIN)], site)).toEqual([`ana gain allow ${PHONES} (bit 8)`]);
    expect(can(site, 'ana', 'allow', `${PHONES} (bit 8)`).verdict).toBe('yes');
  });
});

describe('rank', () => {
  const desk = (...users) => [
    role('Desk', { [USERS]: 'update' }),
    group('Desk', { roles: ['Desk', LOGIN], members: ['ana'], minimumRank: 5 }),
    group('Viewers', { roles: ['View', LOGIN], members: ['bo'], minimumRank: 5 }),
    view,
    ...users,
  ];

  test("an administrator's rank is their reach", () => {
    expect(changes(desk(user('ana', 5)), desk(user('ana', 1)))).toEqual(['ana gain authority ranks 1 to 4']);
    expect(changes(desk(user('ana', 3)), desk(user('ana', 4)))).toEqual(['ana loss authority rank 3']);
    expect(
      ['4', 'rank 5'].map((rank) => can(desk(user('ana', 5)), 'ana', 'authority', rank).verdict),
    ).toEqual(['no', 'yes']);
  });

  test("another user's rank matters only where it brings them within someone's reach", () => {
    expect(changes(desk(user('bo', 1)), desk(user('bo', 5)))).toEqual([]);
    const [before, after] = [1, 5].map((rank) => stateWith(desk(user('ana', 5), user('bo', rank))));
    expect(diffOf(before, after)).toMatchObject([
      { subjects: ['ana'], change: 'gain', permission: 'manage-user', over: ['bo'] },
    ]);
    expect([before, after].map((state) => can(state, 'ana', 'manage-user', 'BO').verdict)).toEqual([
      'no',
      'yes',
    ]);
  });
});

describe('paths to more access', () => {
  const editing = (page, rank = 1) => [
    role('Own', { [page]: 'update' }),
    group('Staff', { roles: ['Own', LOGIN], members: ['ana'], minimumRank: rank }),
    group(SUPER_USERS, { members: ['root'] }),
    user('ana', rank),
  ];
  const reach = (site, word = 'super-user') => ask(stateOf(site), { reachable: true })(word).answer('ana');

  test.each([
    [USERS, 1, 'yes', `joins ${SUPER_USERS}`],
    [USERS, 3, 'unknown', 'resets the password of root'],
    ['Access Control Group web pages', 1, 'yes', `joins ${SUPER_USERS}`],
    ['Access Control Group web pages', 3, 'unknown', 'does not admit rank 3'],
    ['Application User Web Pages', 1, 'unknown', 'resets the password of CCMAdministrator'],
    ['Role web pages', 1, 'unknown', 'adds privileges to a custom role'],
    ['Bulk Update Users', 1, 'unknown', 'inferred'],
    ['Bulk Config Tool Import', 1, 'unknown', 'inferred'],
    ['LDAP Directory Configuration Pages', 1, 'unknown', 'inferred'],
    ['Credential', 1, 'unknown', 'resets the password of root'],
  ])('update on %s at rank %i is sensitive, and leads to super-user: %s', (page, rank, verdict, words) => {
    const answer = reach(editing(page, rank));
    expect([answer.verdict, answer.reasons[0]]).toEqual([verdict, expect.stringContaining(words)]);
    const entry = { permission: 'update', object: page, sensitive: true };
    expect(diffOf(cucm.factory(), stateWith(editing(page, rank)))).toContainEqual(
      expect.objectContaining(entry),
    );
    expect(openedPaths(accessTo([]), accessTo(editing(page, rank)))).toHaveLength(1);
  });

  test('a plan warns of no path through a page that an unpublished role only may have', () => {
    const site = [anaWith(LOGIN, 'Standard CCM Phone Management')];
    expect(openedPaths(accessTo([]), accessTo(site))).toEqual([]);
    expect(reach(site).verdict).toBe('unknown');
  });

  test('such a role hides no known path beside it', () => {
    const phones = [LOGIN, 'Standard CCM Phone Management'];
    const bulk = [role('Bulk', { 'Bulk Update Users': 'update' }), anaWith(...phones, 'Bulk')];
    const paths = (site) => openedPaths(accessTo([anaWith(...phones)]), accessTo(site));
    expect(paths(bulk)).toEqual([expect.stringContaining('in bulk')]);
    expect(paths([anaWith(...phones, 'Standard CCM User Privilege Management')])).toEqual([
      expect.stringContaining("application users' groups"),
    ]);
  });

  test('other pages, reading, and pages without the login role lead nowhere', () => {
    expect(reach(editing(PHONES)).verdict).toBe('no');
    expect(reach([role('Own', { [USERS]: 'read' }), anaWith('Own', LOGIN)]).verdict).toBe('no');
    expect(reach([role('Own', { [USERS]: 'update' }), anaWith('Own')]).verdict).toBe('no');
  });

  test('whoever edits groups can add any role to their own, at any rank', () => {
    expect(reach(editing('Access Control Group web pages', 3), 'call-recording').verdict).toBe('yes');
  });

  test('editing roles leads nowhere without a custom role', () => {
    const server = asServer(stateWith([anaWith('Standard SSO Config Admin', LOGIN)]));
    const name = 'Standard SSO Config Admin';
    server.objects
      .get('Role')
      .set(name, { name, builtIn: true, spec: role(name, { 'Role web pages': 'update' }).spec });
    expect(can(server, 'ana', 'update', 'Role web pages').verdict).toBe('yes');
    expect(reach(server).verdict).toBe('no');
  });

  test('AXL leads to everything, without the login role, and only rank stands in its way', () => {
    const site = (rank) => [
      group('Api', { roles: [AXL], members: ['ana'], minimumRank: rank }),
      user('ana', rank),
    ];
    expect([1, 2].map((rank) => reach(site(rank)).verdict)).toEqual(['yes', 'unknown']);
  });
});

describe('lock-out', () => {
  const guards = (before, after, facts = {}) => {
    const server = asServer(stateWith(before), facts, 'bot');
    const withoutInstalled = (state) => {
      const groups = state.objects.get('UserGroup');
      const { spec, ...rest } = groups.get(SUPER_USERS);
      groups.set(SUPER_USERS, { ...rest, spec: { ...spec, applicationUsers: [] } });
      return accessTo(state);
    };
    const next = stateWith(after, server);
    return lockoutGuards(withoutInstalled(server), withoutInstalled(next)).map(({ message }) => message);
  };
  const own = role('Own', { 'AXL Database API': 'allow' }, { application: 'AXL' });
  const api = (...roles) => group('Api', { roles, applicationUsers: ['bot'] });

  test("the account's AXL is judged by privilege", () => {
    expect(guards([own, api('Own')], [api()])).toEqual([expect.stringContaining('bot, would lose AXL')]);
    expect(guards([own, api(AXL)], [api('Own')])).toEqual([]);
  });

  test('an inactive user does not surely hold anything, and repairs nothing', () => {
    const facts = { inactiveUsers: ['bo'] };
    const boAlone = [group('Help Desk', { roles: ['Help Desk', LOGIN], members: ['bo'] })];
    expect(can(asServer(stateWith(helpDesk), facts), 'bo', 'login')).toMatchObject({
      verdict: 'unknown',
      inactive: true,
    });
    expect(guards([...helpDesk, api(AXL)], boAlone)).toEqual([]);
    expect(guards([...helpDesk, api(AXL)], boAlone, facts)).toEqual([
      expect.stringContaining('No administrator would be left'),
    ]);
  });
});

test('the review finds unused roles, empty groups and holders who cannot log in', () => {
  const evaluation = evaluationOf(
    stateWith([edit, view, anaWith('Edit'), group('Nobody', { roles: ['Edit', LOGIN] })]),
  );
  expect(evaluation.remarks().map(({ type, name }) => [type, name])).toEqual([
    ['unused-role', 'View'],
    ['empty-group', 'Nobody'],
    ['cannot-log-in', 'ana'],
  ]);
  const sources = evaluation
    .groups()
    .find(({ name }) => name === 'Nobody')
    .sources();
  const given = sources.flatMap(({ holdings }) => holdings.filter(({ tacit }) => !tacit));
  expect(given.map(({ permission }) => permission).sort()).toEqual(['login', 'read', 'update']);
});
