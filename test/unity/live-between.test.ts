import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allGuards } from '../support/project.js';
import * as d from './documents.js';
import { live } from './labs.js';

const NUMBERS = ['1234', '95550100', '912025550100', '9011442079460000'];
const PEOPLE = ['ana', 'bo', 'cy'];

/** What everyone holds at this moment, read from the simulator's own rows. */
function holdings(server): Set<string> {
  const allows = (table: string, number: string) =>
    !server
      .patternsOf(server.get(`restrictiontables/${table}`).DisplayName)
      .find((row) =>
        new RegExp(`^${row.replace('!', '').replaceAll('?', '.').replaceAll('*', '.*')}$`).test(number),
      )
      .startsWith('!');
  const held = server.list('users').flatMap(({ Alias, CosObjectId }) => {
    const cos = server.get(`coses/${CosObjectId}`);
    return [
      ...['AccessVmi', 'PersonalAdministrator'].filter((field) => cos[field] === 'true'),
      ...NUMBERS.filter((number) => allows(cos.XferRestrictionObjectId, number)),
      ...server.rolesOf(Alias).flatMap(server.privilegesOf),
    ].map((holding) => `${Alias}: ${holding}`);
  });
  return new Set(held);
}

const pair = <T>(one: fc.Arbitrary<T>) => fc.tuple(one, one);
const sites = fc.record({
  tables: pair(fc.constantFrom(['*'], ['!*'], ['!9011*', '9*', '!*'], ['????', '!*'], ['!91*', '*'])),
  classes: pair(fc.record({ webInbox: fc.boolean(), messagingAssistant: fc.boolean(), table: fc.nat(1) })),
  roles: pair(
    fc.record({ privileges: fc.subarray([d.PASSWORDS, d.TASKS]), members: fc.subarray([...PEOPLE, 'new']) }),
  ),
  classOf: fc.array(fc.nat(1), { minLength: 4, maxLength: 4 }),
  template: fc.record({ class: fc.nat(1), roles: fc.subarray(['R0', 'R1']) }),
});

/** Each stage has one more person, who comes from the template. */
function documentsOf({ tables, classes, roles, classOf, template }, stage: number) {
  const people = [...PEOPLE, `new${stage}`];
  const named = (name: string) => (name === 'new' ? `new${stage}` : name);
  return [
    ...tables.map((rows, index) => d.table(`T${index}`, rows)),
    ...classes.map(({ table, ...features }, index) =>
      d.cos(`C${index}`, {
        ...features,
        restrictionTables: { transfer: `T${table}` },
        members: people.filter((_, at) => classOf[at] === index),
      }),
    ),
    ...roles.map((role, index) => d.role(`R${index}`, { ...role, members: role.members.map(named) })),
    d.template('t', { classOfService: `C${template.class}`, roles: template.roles }),
    ...people.map((name, at) =>
      d.user(name, { template: 't', extension: String(at < 3 ? at : 100 + stage) }),
    ),
  ];
}

test('between two requests nobody holds what neither end gives, unless the plan says so', async () => {
  const { server, lab } = await live([]);
  const seen = new Set<string>();
  const after = () => holdings(server).forEach((holding) => seen.add(holding));
  server.inject({ type: 'hook', always: true, when: ({ isWrite }) => isWrite, after });
  const stages = fc.sample(sites, { seed: 11, numRuns: process.env.CI ? 16 : 4 });
  let checked = 0;
  for (const [stage, site] of stages.entries()) {
    const before = holdings(server);
    seen.clear();
    const { stdout, stderr } = await lab
      .declare(documentsOf(site, stage))
      .ok('apply', '--auto-approve', ...allGuards);
    if (/no order/i.test(stdout + stderr)) continue;
    const end = holdings(server);
    expect(
      [...seen].filter((one) => !before.has(one) && !end.has(one)),
      stdout,
    ).toEqual([]);
    checked++;
  }
  expect(checked).toBeGreaterThan(stages.length / 4);
});
