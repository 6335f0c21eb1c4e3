import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ask, diffOf } from './access-site.js';
import { group, LOGIN, overlap, PHONES, role, SUPER_USERS, USERS } from './documents.js';
import { stateWith } from './states.js';

const FULL = 'Standard CCMADMIN Administration';
const READ_ONLY = 'Standard CCMADMIN Read Only';
const PROXY = 'Standard EM Authentication Proxy Rights';
const pages = [PHONES, USERS, 'Role web pages', 'Gateway web pages'];
const [endUsers, applicationUsers] = [
  ['ana', 'bo', 'cy'],
  ['bot', 'dialer'],
];
const questions = [
  ['login'],
  ['proxy'],
  ...pages.flatMap((page) => [
    ['read', page],
    ['update', page],
  ]),
];

const customRoles = ['A', 'B', 'C'];
const privileges = fc.dictionary(fc.constantFrom(...pages.slice(0, 3)), fc.constantFrom('read', 'update'));
const sites = fc.record({
  rule: fc.constantFrom('maximum', 'minimum'),
  roles: fc.record(Object.fromEntries(customRoles.map((name) => [name, privileges]))),
  superUsers: fc.subarray(endUsers, { maxLength: 1 }),
  groups: fc.array(
    fc.record({
      roles: fc
        .tuple(
          fc.subarray([LOGIN]),
          fc.subarray(customRoles),
          fc.subarray([FULL, READ_ONLY, PROXY], { maxLength: 1 }),
        )
        .map((lists) => lists.flat()),
      members: fc.subarray(endUsers),
      applicationUsers: fc.subarray(applicationUsers),
    }),
    { maxLength: 4 },
  ),
});

const stateOf = ({ rule, roles, superUsers, groups }) =>
  stateWith([
    overlap(rule),
    group(SUPER_USERS, { members: superUsers }),
    ...customRoles.map((name) => role(name, { ...roles[name] })),
    ...groups.map((spec, index) => group(`Group ${index}`, spec)),
  ]);

const [NO, UNCONFIRMED, YES] = [0, 1, 2];

/** The rules as plainly as they can be put: one person, one question, nothing remembered. */
function naive(site, person, permission, page?) {
  const held = site.groups
    .filter((one) => [...one.members, ...one.applicationUsers].includes(person))
    .flatMap((one) => one.roles);
  if (permission === 'proxy') return held.includes(PROXY) && applicationUsers.includes(person) ? YES : NO;
  if (site.superUsers.includes(person)) return YES;
  if (!held.includes(LOGIN)) return NO;
  if (permission === 'login') return YES;

  const levels = [];
  for (const name of held) {
    if (name === FULL) levels.push('update');
    if (name === READ_ONLY) levels.push('read');
    if (Object.keys(site.roles[name] ?? {}).length > 0) levels.push(site.roles[name][page] ?? 'omitted');
  }
  const order = site.rule === 'maximum' ? ['update', 'read'] : ['read', 'update'];
  const level = order.find((candidate) => levels.includes(candidate));
  if (level !== 'update' && level !== permission) return NO;
  return site.rule === 'minimum' && levels.includes('omitted') ? UNCONFIRMED : YES;
}

const everyCase = [...endUsers, ...applicationUsers].flatMap((person) =>
  questions.map(([permission, page]) => ({ person, permission, page })),
);

test('can agrees with a naive evaluator', () => {
  const seen = new Set();
  fc.assert(
    fc.property(sites, (site) => {
      const question = ask(stateOf(site));
      for (const { person, permission, page } of everyCase) {
        const { verdict, reasons } = question(permission, page).answer(person);
        const expected = naive(site, person, permission, page);
        seen.add(expected);
        expect(
          [verdict, verdict === 'yes' && /under Minimum/.test(reasons.join())],
          `${person} ${permission} ${page}`,
        ).toEqual([expected === NO ? 'no' : 'yes', expected === UNCONFIRMED]);
      }
    }),
    { seed: 3, numRuns: process.env.CI ? 100 : 20 },
  );
  expect(seen.size).toBe(3);
});

/** Whether an entry's object, such as "every administration page except Role web pages", takes in a page. */
function names(object, page) {
  if (page === undefined) return true;
  const [, every, list = ''] = /^(every administration page(?: except )?)?(.*)$/.exec(object);
  return list.split(', ').includes(page) === (every === undefined);
}

test('the access diff lists every change that a naive evaluator finds, and no other', () => {
  let compared = 0;
  fc.assert(
    fc.property(sites, sites, (before, after) => {
      const access = diffOf(stateOf(before), stateOf(after));
      for (const { person, permission, page } of everyCase) {
        const [had, has] = [before, after].map((site) => naive(site, person, permission, page));
        const change = had < has ? 'gain' : 'loss';
        const entries = access.filter(({ subjects }) => subjects.includes(person));
        const about = entries.filter((entry) => entry.permission === permission && names(entry.object, page));
        const label = `${person} ${permission} ${page}`;
        expect([...new Set(about.map((entry) => entry.change))], label).toEqual(had === has ? [] : [change]);
        if (had === has) continue;
        compared++;
      }
    }),
    { seed: 3, numRuns: process.env.CI ? 200 : 40 },
  );
  expect(compared).toBeGreaterThan(300);
});
