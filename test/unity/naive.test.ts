import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changesBetween, siteOf, stateAfter } from './access-sites.js';
import * as d from './documents.js';
import { CLUSTER, operations, SETTINGS, technician } from './guide.js';

const people = ['ana', 'bo', 'cy'];
const privileges = [...new Set(operations.flatMap(({ needs }) => needs))];
const numbers = ['1', '9', '00', '19', '90', '91', '901', '910', '9011', '+19', '90119', '111111'];

const numRuns = process.env.CI ? 80 : 30;

const members = fc.subarray(people);
const role = fc.record({
  inherits: fc.constantFrom('', 'Technician'),
  privileges: fc.subarray(privileges),
  members,
});
const pattern = fc.stringMatching(/^!?[019?+][019?*]{0,3}$/);
const table = fc.record({
  patterns: fc.uniqueArray(pattern, { maxLength: 4, selector: (text) => text.replace('!', '') }),
  last: fc.constantFrom('*', '!*'),
  minDigits: fc.constantFrom(1, 2),
  maxDigits: fc.constantFrom(4, 40),
});
const cos = fc.record({
  liveReply: fc.constantFrom('none', 'users', 'everyone'),
  webInbox: fc.boolean(),
  table,
});
const sites = fc.record({
  roles: fc.array(role, { maxLength: 3 }),
  technicians: members,
  administrators: fc.subarray(people, { maxLength: 1 }),
  classes: fc.tuple(cos, cos),
  homes: fc.record(Object.fromEntries(people.map((person) => [person, fc.constantFrom(0, 1)]))),
});

const stateOf = ({ roles, technicians, administrators, classes, homes }) =>
  stateAfter([
    d.role('Technician', { members: technicians }),
    d.role(d.ADMINISTRATOR, { members: administrators }),
    ...roles.map((spec, index) => d.role(`Role ${index}`, spec)),
    ...classes.flatMap(({ table: { patterns, last, ...limits }, ...features }, index) => [
      d.table(`Table ${index}`, [...patterns, last], limits),
      d.cos(`Class ${index}`, {
        ...features,
        restrictionTables: { transfer: `Table ${index}` },
        members: people.filter((person) => homes[person] === index),
      }),
    ]),
  ]);

function hasPrivilege(site, person, privilege) {
  if (site.administrators.includes(person)) return true;
  const held = site.technicians.includes(person) ? [...technician] : [];
  for (const { members, privileges, inherits } of site.roles)
    if (members.includes(person)) held.push(...privileges, ...(inherits ? technician : []));
  if (held.includes(privilege)) return true;
  return held.includes(SETTINGS) && privilege.startsWith('System Settings:') && !privilege.includes('LDAP');
}

function passes({ patterns, last, minDigits, maxDigits }, number) {
  if (number.length < minDigits || number.length > maxDigits) return false;
  const expression = (text) =>
    text.replace('!', '').replaceAll('+', '\\+').replaceAll('?', '.').replaceAll('*', '.*');
  return ![...patterns, last]
    .find((text) => new RegExp(`^${expression(text)}$`).test(number))
    .startsWith('!');
}

/** The rules as plainly as they can be put: one person, one question, nothing remembered. */
function naive(site, person, permission, number?) {
  const { table, liveReply, webInbox } = site.classes[site.homes[person]];
  if (permission === 'webInbox') return webInbox;
  if (permission === 'transfer') return passes(table, number);
  if (permission === 'liveReply') return liveReply === 'everyone' && passes(table, number);
  if (['LDAP', 'SAML Single Sign On'].includes(permission) && hasPrivilege(site, person, CLUSTER))
    return true;
  const needs = operations.find(({ name }) => name === permission)?.needs ?? [permission];
  return needs.every((need) => hasPrivilege(site, person, need));
}

test('can agrees with a naive evaluator', () => {
  const questions = [
    ...['webInbox', ...operations.map(({ name }) => name)].map((name) => [name]),
    ...numbers.flatMap((number) => ['transfer', 'liveReply'].map((use) => [use, number])),
  ];
  const seen = new Set();
  fc.assert(
    fc.property(sites, (site) => {
      const access = siteOf(stateOf(site));
      const expected = questions.map(([permission, number]) =>
        people.map(
          (person) =>
            `${person} ${permission} ${number} ${naive(site, person, permission, number) ? 'yes' : 'no'}`,
        ),
      );
      const actual = questions.map(([permission, number]) => {
        const question = access.ask(permission, number);
        return people.map((person) => `${person} ${permission} ${number} ${question.answer(person).verdict}`);
      });
      expect(actual).toEqual(expected);
      for (const [first] of expected) seen.add(first);
    }),
    { seed: 3, numRuns },
  );
  expect(seen.size).toBe(questions.length * 2);
});

test('the access diff lists every change that a naive evaluator finds, and no other', () => {
  let dialled = 0;
  fc.assert(
    fc.property(sites, sites, (before, after) => {
      const [old, next] = [stateOf(before), stateOf(after)];
      const access = changesBetween(old, next);
      for (const person of people) {
        const changeOf = (permission, number?) => {
          const [had, has] = [before, after].map((site) => naive(site, person, permission, number));
          return had === has ? [] : [has ? 'gain' : 'loss'];
        };
        const shown = (permission) =>
          access.filter((entry) => entry.permission === permission && entry.subjects.includes(person));
        for (const permission of [...privileges, 'User Templates', 'webInbox'])
          expect(
            shown(permission).map(({ change }) => change),
            permission,
          ).toEqual(changeOf(permission));

        // Numbers are shown as ranges, each with one example.
        const ranges = shown('transfer');
        for (const { object, change } of ranges)
          expect(changeOf('transfer', /such as (\S+)\)$/.exec(object)?.[1] ?? object)).toEqual([change]);
        for (const change of numbers.flatMap((number) => changeOf('transfer', number))) {
          expect(ranges.map((range) => range.change)).toContain(change);
          dialled++;
        }
      }
    }),
    { seed: 3, numRuns },
  );
  expect(dialled).toBeGreaterThan(numRuns * 6.25);
});
