/* global document, window */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { examples, numbered } from '../access/sites.js';
import { PHONES } from '../cucm/documents.js';
import { site } from '../support/project.js';
import { group } from '../ucware/documents.js';
import { noBrowser, openPage } from './browser.js';
import { cluster, company, inDays, waiver } from './sites.js';
import { slowTest } from '../support/sample.js';

async function review(lab, options = {}) {
  await lab.ok('report', '--out', 'review.html', '--planned');
  return openPage(join(lab.dir, 'review.html'), options);
}

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
const section = (page, title) => page.locator(`#screen section[aria-label="${title}"]`);
const names = (page, title) => section(page, title).locator('tbody th > :is(a, bdi)').allTextContents();
const tab = (page, name) => page.locator('#tabs').getByRole('link', { name });
const field = (page, name) => page.getByRole('searchbox', { name });
const focused = (page) =>
  page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

describe.skipIf(noBrowser)('the access review', () => {
  test('opens with the findings, draws each path, and groups them by control', async () => {
    const page = await review(cluster());
    const first = section(page, 'Open findings').locator('.finding').first();
    expect(await first.locator('.heading').textContent()).toMatch(
      /^high .*lab · UserGroup\/Help Desk · reaches 2 people$/,
    );
    const steps = await first
      .getByRole('list', { name: 'Path to administrator' })
      .locator('li')
      .allTextContents();
    expect([...steps.slice(0, 2), ...steps.slice(-2)]).toEqual([
      'ana',
      'Help Desk',
      'joins Standard CCM Super Users',
      'super-user',
    ]);
    expect(await section(page, 'What this review could not see').locator('li').count()).toBeGreaterThan(0);
    expect(await page.locator('#screen').textContent()).toContain('access that the plan would leave');

    await page.getByRole('link', { name: 'By control' }).click();
    const row = section(page, 'By control').locator('tr', { hasText: 'NIST 800-53 AC-6(10)' });
    expect(await row.textContent()).toMatch(/high .*UserGroup\/Help Desk/);
    expect(await page.locator('#screen').textContent()).not.toMatch(/complian/i);
  });

  test('keeps waived findings apart, with their reason', async () => {
    const page = await review(cluster(waiver('self-escalation', '*')));
    expect(await section(page, 'Open findings').textContent()).not.toContain('self-escalation');
    expect(await section(page, 'Waived').textContent()).toContain(
      `Agreed with security (accepted, until ${inDays(90)})`,
    );
  });

  test('shows a person on all targets, and what ends', async () => {
    const page = await review(company());
    await field(page, 'Person').fill('aibanez');
    await eventually(() => names(page, 'By person')).toEqual(['ana']);
    expect(await page.locator('.account').allTextContents()).toEqual([
      expect.stringContaining(
        `callsteam desk → Desklogin sensitiveupdate on ${PHONES} includes read on ${PHONES}`,
      ),
      expect.stringMatching(/^branch as aibanez.*team desk → leadsspy_calls over agents/),
    ]);

    await page.getByRole('button', { name: 'Clear' }).click();
    await tab(page, 'Ends soon').click();
    const rows = (title) => section(page, title).locator('tbody tr').allTextContents();
    await eventually(() => rows('Within 30 days')).toEqual([
      `bo${inDays(7)}callsteam desk → DeskHoliday cover`,
      `bo${inDays(7)}branchteam desk → leadsHoliday cover`,
    ]);
    expect([await names(page, 'Overdue'), await names(page, 'Later')]).toEqual([[], ['cy', 'cy']]);

    await page.goto(page.url().replace(/#.*/, '#permission=spy_calls'));
    await eventually(() => page.locator('h2').textContent()).toBe('branch ucware, stored, as planned');
    await field(page, 'Group').fill('night');
    await eventually(() => names(page, 'Accounts')).toEqual(['cy']);
  });

  slowTest(
    'lists a target’s sensitive holders, widest access first, its remarks, and its groups by permission',
    async () => {
      const page = await review(cluster(), { view: 'target=lab' });
      const holders = await names(page, 'Sensitive holders');
      expect(holders.filter((name) => !/SysUser|CUCService/.test(name))).toEqual([
        'CCMAdministrator',
        'ana',
        'bo',
        'Jürgen',
      ]);
      const holder = (name) =>
        section(page, 'Sensitive holders').locator('tr', { hasText: name }).textContent();
      expect(await holder(/^ana/)).toMatch(/Through Help Deskupdate on User web pages.*Path to more access/);
      expect(await holder(/^CCMAdministrator administrator/)).not.toContain('Path to more access');
      expect(await names(page, 'To tidy up')).toEqual(['Spare', 'Nobody', 'cy']);
      expect(await section(page, 'To tidy up').locator('td:nth-child(2)').allTextContents()).toEqual([
        'Unused role',
        'Empty group',
        'Cannot log in',
      ]);
      expect(await names(page, 'Permissions')).not.toContain('manage-user over every user');

      await field(page, 'Permission').fill('update web');
      const matrix = () =>
        page
          .locator('.matrix tr')
          .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
      await eventually(matrix).toEqual([
        ['UserGroup', 'Members', '◆ update on User web pages', 'update on Phone web pages'],
        ['Help Desk', '2', '●', '●'],
        ['Phone staff', '2', '', '?'],
      ]);
      await section(page, 'Groups').getByText('without members').click();
      await eventually(matrix).toContainEqual(expect.arrayContaining(['Nobody', '0', '●']));
    },
  );

  test('searches by person, permission and group', async () => {
    const page = await review(cluster());
    await field(page, 'Person').fill('JURG');
    await eventually(() => names(page, 'By person')).toEqual(['Jürgen']);
    expect(await section(page, 'By person').textContent()).toContain(
      `Phone staffupdate on ${PHONES} includes read`,
    );

    await page.getByRole('button', { name: 'Clear' }).click();
    await field(page, 'Permission').fill('phone update');
    await eventually(() => names(page, 'Accounts')).toEqual(['ana', 'bo', 'Jürgen']);
    expect(await page.locator('#screen').textContent()).toMatch(
      /check their holders too: .*update on every administration page/,
    );

    await field(page, 'Group').fill('help');
    await eventually(() => names(page, 'Accounts')).toEqual(['ana', 'bo']);
    await field(page, 'Person').fill('nobody at all');
    await eventually(() => page.locator('#screen').textContent()).toContain('None match the search.');
  });

  slowTest('works from the keyboard, and Back undoes a link', async () => {
    const page = await review(cluster());
    const stops = [];
    for (let count = 0; count < 7; count++) {
      await page.keyboard.press('Tab');
      stops.push((await focused(page)).replace(/ \d+$/, ''));
    }
    expect(stops).toEqual(['print', 'person', 'permission', 'group', 'clear', 'Findings', 'People']);
    await page.keyboard.press('Enter');
    await eventually(() => focused(page)).toBe('People');
    for (const key of ['Tab', 'Enter']) await page.keyboard.press(key);
    await eventually(() => names(page, 'By person')).toEqual(['ana']);
    expect(await field(page, 'Person').inputValue()).toBe('"ana"');
    await page.goBack();
    await eventually(() => names(page, 'By person')).toContain('bo');
  });

  slowTest('fits a phone, and says when the matrix scrolls', async () => {
    const page = await review(cluster(), { viewport: { width: 360, height: 700 } });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    expect(await width()).toBe(360);
    await tab(page, 'lab').click();
    const hint = page.getByText('Scroll sideways');
    await eventually(() => hint.isVisible()).toBe(true);
    expect(await width()).toBe(360);
    await page.setViewportSize({ width: 1400, height: 700 });
    await field(page, 'Permission').fill('update web');
    await eventually(() => names(page, 'Permissions')).toHaveLength(2);
    await eventually(() => hint.isVisible()).toBe(false);
  });

  slowTest('prints every target, without controls, within the width of the paper', async () => {
    const page = await review(examples(), { viewport: { width: 703, height: 1000 } });
    await page.emulateMedia({ media: 'print' });
    await page.evaluate(() => window.dispatchEvent(new Event('beforeprint')));
    expect(await page.locator('h2:visible').allTextContents()).toEqual([
      'Findings',
      ...['cucm', 'unity', 'ucware'].map((name) => `${name} ${name}, stored, as planned`),
    ]);
    expect(await page.locator('input:visible, details:visible').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(703);
  });

  test('keeps hostile names as text', async () => {
    const hostile = [
      '</script><script>alert(1)</script>',
      '<img src=x onerror=alert(2)>',
      '<!--',
      '"a" & \'b\' #c=d',
      '__proto__',
      '$& ${x}',
    ];
    const groups = hostile.map((name) =>
      group(`g ${name}`, { members: [name], grants: { spy_calls: [`g ${name}`] } }),
    );
    const page = await review(site('ucware', [...groups, group('flipped', { members: ['gpj.\u202eexe'] })]), {
      view: 'view=people',
    });
    expect((await names(page, 'By person')).sort()).toEqual(
      [...hostile, 'gpj.\\u202eexe', 'supervisor'].sort(),
    );
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2]);
    for (const name of hostile) {
      await section(page, 'By person').getByRole('link', { name, exact: true }).click();
      await eventually(() => names(page, 'By person')).toEqual([name]);
      await page.goBack();
    }
  });

  slowTest('stays small when thousands of people hold a permission over each other', async () => {
    const members = numbered(5000);
    const lab = site('ucware', [group('staff', { members, grants: { spy_calls: ['users'] } })]);
    const page = await review(lab, { view: 'target=lab' });
    expect(lab.read('review.html').length).toBeLessThan(50 * members.length + 60_000);
    expect(await page.locator('*').count()).toBeLessThan(2000);

    const people = section(page, 'Accounts');
    await people.getByRole('button', { name: 'Next' }).click();
    expect(await people.getByRole('status').textContent()).toBe('26–50 of 5,001 accounts');
    await section(page, 'Permissions').getByRole('button', { name: 'and 4,992 more' }).click();
    expect(await focused(page)).toBe('user00008');

    await page.evaluate(() => window.dispatchEvent(new Event('beforeprint')));
    expect(await page.locator('#paper').textContent()).toContain(
      'Only the first 1,000 of 5,001 sensitive holders are printed.',
    );
    await field(page, 'Person').fill('4999');
    await eventually(() => names(page, 'Accounts')).toEqual(['user04999']);
  });
});
