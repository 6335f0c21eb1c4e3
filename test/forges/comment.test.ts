import { describe, expect, test } from 'vitest';
import { LOGIN, SUPER_USERS, group } from '../cucm/documents.js';
import { documents, tempFolder } from '../support/project.js';
import {
  coreScenario,
  cucmServer,
  github,
  gitlab,
  hostedSite,
  longScenario,
  scenario,
} from './hosting/index.js';
import { slowTest } from '../support/sample.js';

const desk = (...members) => ({ 'cucm/desk.yaml': [group('Desk', { roles: [LOGIN], members })] });
const commandsIn = (log) => log.split(/\r\n?|\n/).filter((line) => /^\s*::|##\[/.test(line));
const outsideCode = (markdown) =>
  markdown.replace(/^(`{3,})\w*\n[^]*?\n\1$/gm, '').replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, '');

async function opened(host) {
  const site = await hostedSite(host, desk('ana'));
  return { site, pull: site.open(desk('bo')) };
}

describe('the comment', () => {
  scenario("is found on a later page, and a stranger's copy of it is left alone", async (host) => {
    const { site, pull } = await opened(host);
    const say = (author, body) => site.forge.addComment(site.pullAt(pull), author, body);
    for (let count = 0; count < 230; count++) say('author', 'Any news?');
    await site.plan(pull);
    const copy = site.comments(pull)[230];
    say('visitor', copy);
    say(site.forge.bot, `Another job quotes it:\n${copy}`);
    site.pushTo(pull, desk('cy'));
    expect((await site.plan(pull)).code).toBe(0);
    expect(site.comments(pull).slice(230)).toEqual([
      expect.stringContaining('`cy`'),
      copy,
      expect.stringContaining(copy),
    ]);
  });

  longScenario("is updated in place with a person's token, or an app's", async (host) => {
    const { site, pull } = await opened(host);
    const logins = [site.forge.bot, 'a-person', 'our-app[bot]'];
    for (const login of [...logins, ...logins]) await site.plan(pull, { login });
    expect(site.pullAt(pull).comments.map(({ author }) => author)).toEqual(logins);
  });

  longScenario('belongs to one project, or to one job of a matrix', async (host) => {
    const second = { targets: { lab: { system: 'cucm', manifests: ['../cucm'] } } };
    const site = await hostedSite(host, { ...desk('ana'), 'second site/ringfence.yaml': [second] });
    const pull = site.open(desk('bo'));
    for (const options of [{}, { cwd: 'second site' }, { args: ['--target', 'prod'] }]) {
      await site.plan(pull, options);
      await site.plan(pull, options);
    }
    expect(site.comments(pull)).toEqual([
      expect.not.stringContaining('the store is a folder'),
      expect.stringMatching(/for `second site\/ringfence.yaml`[^]*the store is a folder/),
      expect.stringContaining('`prod`'),
    ]);
  });

  coreScenario('starts with the effect and sensitive access, and folds the details', async (host) => {
    const site = await hostedSite(host, desk());
    const pull = await site.reviewed({ 'cucm/admins.yaml': [group(SUPER_USERS, { members: ['ana'] })] });
    expect(site.comments(pull)[0]).toMatch(
      /## ringfence plan\n\n### `prod`.*\n\n\*\*.*wide.*\*\* Plan: 1 to create.*\n\n#### Sensitive access[^]*<details><summary>2 changes/i,
    );
  });

  longScenario(
    'keeps its summary and warnings when the plan is too long, and the merge still applies',
    async (host) => {
      const site = await hostedSite(host, desk());
      const people = (index) => Array.from({ length: 150 }, (_, n) => `ü${Math.sin(index * 150 + n + 1)}`);
      const groups = Array.from({ length: 60 }, (_, index) =>
        group(`Team ${index}`, { members: people(index) }),
      );
      const pull = site.open({ 'cucm/more.yaml': [...groups, group(SUPER_USERS, { members: ['ana'] })] });
      const { code, summary } = await site.plan(pull);
      expect(code).toBe(0);
      const [comment] = site.comments(pull);
      expect(comment.length).toBeGreaterThan(50_000);
      expect(comment).toMatch(/61 to create[^]*Sensitive access[^]*Take note[^]*entries left out/);
      expect(comment).toMatch(/<\/details>[^]*The full plan is in \[.*\]\(http.*\/(runs|jobs)\/\d+\)\.\n?$/);
      expect(summary.match(/will be created/g)).toHaveLength(61);
      site.merge(pull);
      expect((await site.apply()).code).toBe(0);
    },
  );

  scenario(
    'is not replaced by a job for an earlier push, by a merge queue, or after the merge',
    async (host) => {
      const { site, pull } = await opened(host);
      const earlier = site.onPull(pull);
      site.pushTo(pull, desk('cy'));
      await site.plan(pull);
      const before = site.comments(pull);
      expect((await site.plan(pull, { on: earlier })).log).toContain('has newer commits than this job');
      site.push({ 'cucm/other.yaml': [group('Other', {})] });
      const queued = await site.plan(pull, { on: site.onPull(pull, { queued: true }) });
      expect([queued.code, queued.summary]).toEqual([0, expect.stringContaining('Other')]);
      site.merge(pull);
      expect((await site.plan(pull, { args: ['--target', 'prod'] })).log).toContain('already merged');
      expect(site.comments(pull)).toEqual(before);
    },
  );

  longScenario("can be made from a saved plan, outside the forge's CI", async (host) => {
    const { site, pull } = await opened(host);
    const clone = site.desk().write('cucm/desk.yaml', desk('bo')['cucm/desk.yaml']);
    Object.assign(clone.env, host.variables(site.forge, tempFolder()));
    await clone.ok('plan', '--out', 'plan.json');
    expect((await clone.run('comment', 'plan.json')).stderr).toContain('Name one with --pull-request');
    await clone.ok('comment', 'plan.json', '--pull-request', String(pull));
    expect(site.comments(pull)).toEqual([expect.stringContaining('`bo`')]);
  });
});

describe('faults in the request', () => {
  test.for([github, gitlab])('are on their lines, from the top of the repository, on $name', async (host) => {
    const file = "a,b's/cucm/desk.yaml";
    const site = await hostedSite(host, { [file]: [group('Desk', {})] }, { folder: "a,b's" });
    const pull = await site.reviewed({});
    site.pushTo(pull, { [file]: [group('Desk', { '100%': 1, member: [] })] });
    const { code, annotations, report } = await site.plan(pull);
    expect(code).toBe(1);
    expect(annotations).toEqual([
      expect.stringMatching(`^${file}:6: error: .*"100%"`),
      expect.stringMatching(`^${file}:7: error: .*Did you mean "members"`),
    ]);
    if (report) expect(new Set(report.map(({ fingerprint }) => fingerprint)).size).toBe(2);
    expect(site.comments(pull)).toEqual([expect.stringMatching(`There is no plan[^]*\`${file}:7\``)]);
  });

  longScenario('include those of ringfence.yaml', async (host) => {
    const site = await hostedSite(host, desk());
    const pull = site.open({ 'ringfence.yaml': 'targets: {}\n' });
    expect((await site.plan(pull)).annotations[0]).toMatch(/^ringfence.yaml:1: error/);
    expect(site.comments(pull)).toEqual([expect.stringContaining('There is no plan')]);
  });

  longScenario(
    'a failed policy fails the job, in a merge queue too, and the plan is still shown',
    async (host) => {
      const policy = documents('cucm')('Policy', 'few', { permission: 'login', atMost: 1 });
      const site = await hostedSite(host, { ...desk(), 'cucm/policy.yaml': [policy] });
      const pull = site.open(desk('ana', 'bo'));
      for (const queued of [false, true]) {
        const { code, annotations } = await site.plan(pull, { on: site.onPull(pull, { queued }) });
        expect(code).toBe(1);
        expect(annotations).toContainEqual(
          expect.stringMatching(/^cucm\/policy.yaml:\d+: error: Policy "few" fails/),
        );
      }
      expect(site.comments(pull)[0]).toMatch(/1 to create[^]*Policy `few` fails/);
    },
  );

  longScenario('a target with no snapshot yet is validated, and no server is asked', async (host) => {
    const cucm = await cucmServer();
    const site = await hostedSite(host, desk(), { cucm });
    const pull = await site.reviewed(desk('ana'));
    expect(site.comments(pull)[0]).toContain('Valid, but not planned');
    site.pushTo(pull, { 'cucm/desk.yaml': [group('Desk', { member: [] })] });
    expect((await site.plan(pull)).code).toBe(1);
    expect(cucm.requests).toEqual([]);
  });
});

longScenario('names stay text in comments, issues, summaries and the log', async (host) => {
  const names = [
    '@acme/admins #1 GH-2 :tada:',
    '/merge !3 ~bug %v1 &4 $5 abcdef12',
    '<img src=x> </details> <!-- -->',
    '[a](http://example.com) www.example.com',
    '``` `a` **b** | $c$',
    '::error::planted',
    '##[error]planted',
  ];
  const site = await hostedSite(host, desk());
  const groups = names.map((name) => group(name, { roles: [LOGIN], members: [name] }));
  const pull = site.open({ 'cucm/odd.yaml': [...groups, group(SUPER_USERS, { members: names })] });
  const results = [await site.plan(pull)];
  expect(results[0].code, results[0].log).toBe(0);
  const texts = site.comments(pull);
  site.pushTo(pull);
  site.merge(pull);
  results.push(await site.apply(), await site.drift());
  const faulty = [...names, 'a\n::error::planted\r::error::planted', 'a\n/close\r\n/merge'].map((name) =>
    group(name, { roles: [name] }),
  );
  results.push(await site.plan(site.open({ 'cucm/::error::planted @acme.yaml': faulty })));

  const posts = [...site.forge.issues, ...site.forge.pulls].flatMap((issue) => [issue, ...issue.comments]);
  texts.push(...posts.map(({ body }) => body).filter(Boolean), ...results.map(({ summary }) => summary));
  expect(texts).toHaveLength(9);
  for (const text of texts) {
    expect(text).toContain('@acme/admins');
    const prose = outsideCode(text.replace(/^<!-- ringfence.*\n/, ''));
    expect(prose).not.toMatch(/@acme|GH-2|:tada:|<img|<!--|example\.com|\*\*b|\$c|`|!3|~bug|%v1|&4|abcdef12/);
    expect(prose.split('</details>')).toHaveLength(prose.split('<details>').length);
  }
  expect(site.forge.quickActions ?? []).toEqual([]);
  for (const line of results.flatMap(({ log }) => commandsIn(log)))
    expect(line).toMatch(/^::(error|warning)( file=[^:,]+,line=\d+,col=\d+)?::(?!planted)(?!.*##\[)/);
});

describe('when the forge refuses', () => {
  coreScenario(
    'a read-only token falls back to the summary, and any other refusal fails the job',
    async (host) => {
      const { site, pull } = await opened(host);
      expect(await site.plan(pull, { readOnly: true })).toMatchObject({
        code: 0,
        summary: expect.stringContaining('`bo`'),
        stderr: expect.stringMatching(/warning: .*read-only/),
      });
      site.forge.fail(/^POST/, 403, 'The conversation is locked');
      expect(await site.plan(pull)).toMatchObject({ code: 1, stderr: expect.stringContaining('is locked') });
      expect(site.comments(pull)).toEqual([]);
    },
  );

  slowTest("a fork's pipeline on GitLab, which has no token, only shows its plan", async () => {
    const { site, pull } = await opened(gitlab);
    const result = await site.plan(pull, { env: { GITLAB_TOKEN: '', CI_PROJECT_ID: '8' } });
    expect(result).toMatchObject({ code: 0, summary: expect.stringContaining('`bo`') });
  });
});
