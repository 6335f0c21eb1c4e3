import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeTable } from '../../src/systems/unity/live/write-tables.js';
import { withoutRepeats } from '../../src/systems/unity/patterns.js';
import { createApi, update } from '../simulators/unity/api.js';
import { byHand } from '../simulators/unity/by-hand.js';
import { parseXml } from '../simulators/xml.js';
import * as d from './documents.js';
import { fails, live, reimport } from './labs.js';

const ALPHABET = ['9', '1', '0'];
const longer = (numbers: string[]) => numbers.flatMap((number) => ALPHABET.map((digit) => number + digit));
const NUMBERS = [1, 2, 3].reduce((all) => [...ALPHABET, ...longer(all)], ALPHABET);

const matched = new Map<string, Set<string>>();
function matches(pattern: string, number: string) {
  if (!matched.has(pattern)) {
    const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
    matched.set(pattern, new Set(NUMBERS.filter((one) => expression.test(one))));
  }
  return matched.get(pattern)!.has(number);
}

/** Cisco's rule: the length must fit, and the first match decides. */
const passes = ({ rows, minDigits, maxDigits }, number: string) =>
  number.length >= minDigits &&
  number.length <= maxDigits &&
  !rows.find((row) => matches(row.replace('!', ''), number)).startsWith('!');

const specOf = ({ rows, ...lengths }) => ({
  ...lengths,
  patterns: withoutRepeats(d.table('T', rows).spec.patterns),
});

/** One table on the simulator, reached without HTTP so that thousands of requests are quick. */
function bench(start, newPattern) {
  const api = createApi({ newPattern });
  const hand = byHand(api);
  const lengths = { MinDigits: String(start.minDigits), MaxDigits: String(start.maxDigits) };
  const id = hand.create('restrictiontables', { DisplayName: 'T', ...lengths });
  hand.setPatterns('T', start.rows);
  const now = () => {
    const { MinDigits, MaxDigits } = hand.get(`restrictiontables/${id}`);
    return { rows: hand.patternsOf('T'), minDigits: +MinDigits!, maxDigits: +MaxDigits! };
  };

  /** Returns whether it got to the end before the request that fails. */
  async function write(wanted, afterEach, failAt = Infinity) {
    let sent = 0;
    const cut = new Error('cut off');
    const writing = (send) => async (path, body) => {
      if (++sent === failAt) throw cut;
      const result = send(path, body);
      afterEach(now());
      return result;
    };
    const cupi = {
      list: async (path) => hand.list(path),
      post: writing(hand.create),
      remove: writing(hand.remove),
      put: writing((path, body) =>
        typeof body === 'string' ? update(api.resolve(path, {}, parseXml(body))) : hand.update(path, body),
      ),
    };
    return writeTable({ cupi } as never, id, specOf(now()), specOf(wanted)).then(
      () => true,
      (error) => (error === cut ? false : Promise.reject(error)),
    );
  }
  return { now, write };
}

const withinBoth = (before, after) => {
  const closed = NUMBERS.filter((number) => !passes(before, number) && !passes(after, number));
  return (state) => {
    const leak = closed.find((number) => passes(state, number));
    if (leak) throw new Error(`${leak} passes ${JSON.stringify(state)}`);
  };
};

const mark = fc.constantFrom('', '!');
const row = fc
  .tuple(mark, fc.constantFrom('9*', '91*', '90*', '9?1*', '?', '??', '???', '1*', '*0', '911', '9??', '*'))
  .map((parts) => parts.join(''));
const tables = fc
  .tuple(
    fc.array(row, { maxLength: 5 }),
    mark,
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 0, max: 3 }),
  )
  .map(([rows, last, minDigits, more]) => ({
    rows: [...rows, `${last}*`],
    minDigits,
    maxDigits: minDigits + more,
  }));

test('after every request, and after a failure at any, nothing passes that both tables block', async () => {
  const landing = fc.constantFrom('first', 'before-last');
  await fc.assert(
    fc.asyncProperty(tables, tables, landing, async (before, after, newPattern) => {
      const check = withinBoth(before, after);
      for (let failAt = 1, whole = false; !whole; failAt++) {
        const { now, write } = bench(before, newPattern);
        whole = await write(after, check, failAt);
        await write(after, check);
        expect(specOf(now())).toEqual(specOf(after));
      }
    }),
    { seed: 10, numRuns: process.env.CI ? 300 : 60 },
  );
});

test('a full table is replaced without going over the limit, or opening', async () => {
  const full = (first: string) => ({
    rows: [`!${first}*`, ...Array.from({ length: 49 }, (_, index) => `!${first}55${index}`), '*'],
    minDigits: 1,
    maxDigits: 40,
  });
  const [before, after] = [full('9'), full('9?')];
  const { now, write } = bench(before, 'first');
  await write(after, withinBoth(before, after));
  expect(now()).toEqual(after);
});

async function withTable(rows, wanted, options = {}) {
  const site = await live([d.table('T', wanted)], options);
  site.server.create('restrictiontables', { DisplayName: 'T' });
  site.server.setPatterns('T', rows);
  return site;
}

test('a new allow does not outrank the blocks when the order cannot be set', async () => {
  const { server, lab } = await withTable(['!9011*', '!*'], ['!9011*', '9*', '!*']);
  server.inject({ type: 'reply', status: 500, when: ({ body }) => body.includes('<RestrictionPatterns>') });
  await fails(lab.apply(), 'HTTP 500');
  expect(server.patternsOf('T')).toEqual(['!9*', '!9011*', '!*']);
  await lab.converge();
  expect(server.patternsOf('T')).toEqual(['!9011*', '9*', '!*']);
});

test('a second star is imported as it is, and is the one that goes', async () => {
  const { server, lab } = await withTable(['!*', '!91*', '*'], ['!91*', '*']);
  await reimport(lab);
  expect(lab.read('manifests/restriction-table/t.yaml')).toContain('91*');
  lab.remove('manifests');
  await lab.declare([d.table('T', ['!91*', '*'])]).converge();
  expect(server.patternsOf('T')).toEqual(['!91*', '*']);
  await lab.ok('rollback', '--auto-approve');
  expect(server.patternsOf('T')).toEqual(['!*', '!91*', '*']);
});

test('URI patterns are imported, kept and added', async () => {
  const wanted = ['!sales*@example.com', '*@example.com', '!*'];
  const { server, lab } = await withTable(['!sales*@example.com', '*'], wanted);
  await lab.converge();
  expect(server.patternsOf('T')).toEqual(wanted);
  server.update(`coses/${server.idOf('coses', d.VOICEMAIL)}`, {
    XferRestrictionObjectId: server.idOf('restrictiontables', 'T'),
  });
  server.addUsers(['ana']);
  expect(await lab.can('ana', 'transfer', 'bo@example.com')).toBe('yes');
  expect(await lab.can('ana', 'transfer', 'sales.emea@example.com')).toBe('no');
  await reimport(lab);
  expect(lab.read('manifests/restriction-table/t.yaml')).toContain('sales*@example.com');
});

test('a pattern that no manifest can state is named by import, and stays', async () => {
  const { server, lab } = await withTable(['!9[01]*', '*'], ['*']);
  lab.remove('manifests');
  expect((await lab.ok('import', '--out', 'manifests')).stderr).toContain('9[01]*');
  await lab.converge();
  expect(server.patternsOf('T')).toEqual(['!9[01]*', '*']);
});
