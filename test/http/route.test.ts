import { X509Certificate } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { probeConnection } from '../../src/http/probes.js';
import { RingfenceError } from '../../src/model/problems.js';
import { certificate, clientOf, file, proxyTo, serve } from './servers.js';

describe('certificates', () => {
  test('a self-signed server gets no password, and the message shows the way', async () => {
    const server = await serve();
    await expect(clientOf({ url: server.url }).read()).rejects.toThrow(
      /self-signed.*caFile.*openssl s_client/,
    );
    expect(server.requests).toEqual([]);
    expect(await clientOf({ url: server.url }, { verifyCertificate: false }).read()).toBe('ok');
  });

  test('another host name and an expired certificate are told apart', async () => {
    const misnamed = await serve(undefined, {
      pems: await certificate([{ type: 2, value: 'pbx.example.com' }]),
    });
    await expect(clientOf(misnamed).read()).rejects.toThrow('is for another host name');
    const dates = { notBeforeDate: new Date('2001-01-01'), notAfterDate: new Date('2002-01-01') };
    const expired = await serve(undefined, { pems: await certificate(undefined, dates) });
    await expect(clientOf(expired).read()).rejects.toThrow('has expired');
  });

  test('caFile may be UTF-16 with CRLF and text around the certificate', async () => {
    const server = await serve();
    const text = `\ufeffsubject=pbx\n${server.pems.cert}\n---\n`.replace(/\r?\n/g, '\r\n');
    expect(await clientOf(server, { caFile: file(Buffer.from(text, 'utf16le')) }).read()).toBe('ok');
  });

  test('a caFile that is missing, binary or damaged is named', async () => {
    const server = await serve();
    const read = (caFile) => clientOf(server, { caFile }).read();
    await expect(read(`${server.caFile}.old`)).rejects.toThrow('ca.pem.old: caFile cannot be read (ENOENT)');
    await expect(read(file(new X509Certificate(server.pems.cert).raw))).rejects.toThrow('-inform der');
    await expect(read(file(server.pems.cert.replace(/\n.{8}/, '\n')))).rejects.toThrow('is damaged');
    await expect(read(file(' '.repeat(2 ** 22 + 1)))).rejects.toThrow('at most 4 MiB');
  });
});

describe('proxies', () => {
  test.each([
    ['the backend names one', (at) => ({ proxy: `http://${at}`, env: { NO_PROXY: '*' } }), 1],
    ['HTTPS_PROXY is set', (at) => ({ env: { HTTPS_PROXY: `http://${at}`, NO_PROXY: 'example.com,' } }), 1],
    ['https_proxy has no scheme', (at) => ({ env: { https_proxy: at } }), 1],
    [
      'NO_PROXY lists the server',
      (at) => ({ env: { HTTPS_PROXY: at, NO_PROXY: 'example.com, 127.0.0.1' } }),
      0,
    ],
    ['the backend says none', (at) => ({ proxy: 'none', env: { HTTPS_PROXY: at } }), 0],
    ['only this process has the variable', (at) => void vi.stubEnv('HTTPS_PROXY', `http://${at}`), 0],
  ])('when %s', async (_, settings, tunnels) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const server = await serve();
    const proxy = await proxyTo(server);
    expect(await clientOf(server, settings(proxy.address)).read()).toBe('ok');
    expect(proxy.tunnels).toHaveLength(tunnels);
  });

  test('the certificate is verified through the tunnel', async () => {
    const server = await serve(undefined, {
      pems: await certificate([{ type: 2, value: 'pbx.example.com' }]),
    });
    const proxy = `http://${(await proxyTo(server)).address}`;
    await expect(clientOf(server, { proxy }).read()).rejects.toThrow('is for another host name');
    await expect(clientOf({ url: server.url }, { proxy }).read()).rejects.toThrow('self-signed');
  });

  test("the proxy's password goes to the proxy alone, and into no message", async () => {
    const server = await serve();
    const proxy = await proxyTo(server, 407);
    const client = clientOf(server, { env: { HTTPS_PROXY: `http://me:hush@${proxy.address}` } });
    await expect(client.write()).rejects.toThrow('the proxy refused to connect (HTTP 407)');
    expect(proxy.tunnels.map(({ headers }) => headers['proxy-authorization'])).toEqual([
      `Basic ${btoa('me:hush')}`,
    ]);
    expect(client.lines.join()).not.toContain('hush');
    await expect(clientOf(server, { env: { HTTPS_PROXY: 'http://me:hush@' } }).read()).rejects.toThrow(
      /^HTTPS_PROXY: the proxy's address is not valid\. Write it as \S+$/,
    );
  });
});

describe('probes', () => {
  async function results(server, backend) {
    const client = clientOf(server, { retries: 0, ...backend });
    const { probes, connected } = await probeConnection(client.config, client.read);
    expect(JSON.stringify(probes)).not.toMatch(/127\.0\.0\.1|robot|ca\.pem/);
    expect(connected).toBe(probes.every(({ result }) => result !== 'failed'));
    return probes.map(({ result }) => result).join(' ');
  }

  test('tell how far a connection gets, without names', async () => {
    const server = await serve();
    expect(await results(server)).toBe('ok ok ok');
    expect(await results(server, { verifyCertificate: false })).toBe('ok warning ok');
    expect(await results({ url: server.url })).toBe('ok failed untested');
    expect(await results(server, { caFile: file('') })).toBe('untested failed untested');
    expect(await results(await serve((response) => response.writeHead(401).end()))).toBe('ok ok failed');
    await server.stop();
    expect(await results(server)).toBe('failed untested untested');
  });

  test("leave a complaint about the reply's content to the backend", async () => {
    const error = new RingfenceError('No rights.');
    expect(await probeConnection({}, () => Promise.reject(error))).toMatchObject({ connected: true, error });
  });
});
