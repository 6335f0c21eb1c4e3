import { describe, expect, onTestFinished, test } from 'vitest';
import { runnerOf } from '../../src/forges/index.js';
import { tempFolder } from '../support/project.js';
import { github, gitlab } from './hosting/index.js';

async function connected(host, more = {}) {
  const server = await host.start(tempFolder());
  onTestFinished(server.close);
  const waits = [];
  const env = { ...host.variables(server, tempFolder()), ...more };
  const forge = await runnerOf(env).connect(async (pause) => void waits.push(pause));
  const { number } = server.openPull('change');
  const say = (body = 'Hello') => forge.saveComment({ on: 'request', number }, body);
  return { server, forge, waits, say, number };
}

describe.for([github, gitlab])('on $name', (host) => {
  test('a passing fault is tried again, but a new comment is never sent twice', async () => {
    const { server, forge, say, number } = await connected(host);
    server.fail(/^GET/, 502, 'Bad Gateway', 2);
    server.fail(/^POST/, 502, 'Bad Gateway', 1);
    expect(await forge.comments(number)).toEqual([]);
    await expect(say()).rejects.toThrow(/POST \S+ \(502: Bad Gateway\)/);
    expect(server.requests.map((request) => request.split(' ')[0])).toEqual(['GET', 'GET', 'GET', 'POST']);
  });

  test('a rate limit is waited out, for a new comment too, but not for ever', async () => {
    const { server, waits, say } = await connected(host);
    server.fail(/^POST/, 429, 'Slow down', 1, { 'retry-after': '7' });
    server.fail(/^POST/, 429, 'Slow down', 1);
    await say();
    expect([waits, server.pulls[0].comments.length]).toEqual([[7000, 60_000], 1]);
    server.fail(/^POST/, 429, 'Slow down', 1, { 'retry-after': '3600' });
    server.fail(/^POST/, 429, 'Slow down');
    await expect(say()).rejects.toThrow(/Slow down\). Run the job again later/);
    expect(waits).toHaveLength(2);
    await expect(say()).rejects.toThrow('Slow down');
    expect(waits).toHaveLength(6);
  });

  test('a bad or missing token says what to do', async () => {
    const { say } = await connected(host, { [host.token]: 'wrong' });
    await expect(say()).rejects.toThrow(new RegExp(`401: .*Check .*${host.token}`));
    await expect(connected(host, { [host.token]: '' })).rejects.toThrow(
      host === gitlab
        ? /project access token with the role Reporter and the scope api/
        : /GITHUB_TOKEN must hold a token/,
    );
  });

  test("another repository's run is never said to have ended", async () => {
    const { server, forge } = await connected(host);
    expect(await forge.runEnded({ forge: host.name, repository: 'other', id: '1' })).toBeUndefined();
    expect(server.requests).toEqual([]);
  });
});

test("GitHub's own kinds of rate limit are waited out", async () => {
  const { server, forge, waits, say, number } = await connected(github);
  const reset = String(Math.ceil(Date.now() / 1000) + 300);
  server.fail(/^POST/, 403, 'You have exceeded a secondary rate limit', 1);
  server.fail(/^POST/, 403, 'API rate limit exceeded', 1, {
    'x-ratelimit-remaining': '0',
    'x-ratelimit-reset': reset,
  });
  await say();
  server.fail(/graphql/, 200, { errors: [{ type: 'RATE_LIMITED', message: 'API rate limit exceeded' }] }, 1);
  expect(await forge.lastEdit(number, (await forge.comments(number))[0])).toBeUndefined();
  expect(waits).toEqual([60_000, expect.toSatisfy((pause) => pause > 200_000 && pause <= 301_000), 60_000]);
});

describe('GitLab', () => {
  test('runs no line of a note or an issue as a quick action, and keeps the issue from guests', async () => {
    const { server, forge, say } = await connected(gitlab);
    const body = '/merge\nText\n\r/CLOSE\n/\rapprove';
    await say(body);
    await forge.openIssue({ title: 'Drift', body });
    await forge.edit({ on: 'issue', number: 1 }, { body });
    expect(server.quickActions).toEqual([]);
    expect(server.issues).toMatchObject([{ confidential: true, body: expect.stringContaining('CLOSE') }]);
  });

  test('tells who edited a note without its experimental query, and doubts an edit without GraphQL', async () => {
    const { server, forge, say, number } = await connected(gitlab, { CI_PROJECT_PATH: 'acme/phones' });
    for (let count = 0; count < 150; count++) server.addComment(server.pulls[0], 'author', 'Any news?');
    await say();
    const last = async () => forge.lastEdit(number, (await forge.comments(number)).at(-1));
    const note = server.pulls[0].comments.at(-1);
    note.editor = 'ghost';
    expect(await last()).toBeUndefined();
    server.fail(/graphql/, 404, 'Not Found', 2);
    expect(await last()).toBeUndefined();

    for (const editor of [server.bot, 'maintainer', 'ghost']) {
      server.edit(note, editor, 'Edited');
      server.fail(/graphql/, 200, { errors: [{ message: "Field 'note' doesn't exist on type 'Query'" }] }, 1);
      expect(await last()).toEqual({ at: note.updated, byAuthor: editor === server.bot });
    }
    server.fail(/graphql/, 200, { data: null });
    expect(await last()).toEqual({ at: note.updated });
  });

  test('is not trusted without its authority', async () => {
    const { server, say } = await connected(gitlab, { CI_SERVER_TLS_CA_FILE: '' });
    await expect(say()).rejects.toThrow(/certificate.*tls-ca-file/);
    expect(server.requests).toEqual([]);
    await expect(connected(gitlab, { CI_SERVER_TLS_CA_FILE: 'none.pem' })).rejects.toThrow(
      'none.pem is not a PEM file',
    );
  });

  test('gives a job that was just cancelled the time to stop', async () => {
    const { server, forge, waits } = await connected(gitlab);
    server.jobs.set('1', { state: 'cancelled', finished: server.now() });
    expect(await forge.runEnded({ forge: 'gitlab', repository: server.projectId, id: '1' })).toBe(true);
    expect(waits).toEqual([expect.toSatisfy((pause) => pause > 0 && pause <= 30_000)]);
  });
});
