// An LDAP server that says what a test tells it to: the limits of Windows, which Samba lacks, and faults.
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { BerReader } from 'ldapts';
import { onTestFinished } from 'vitest';
import { certificates } from './servers.js';

function tagged(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const head = Buffer.from([tag, 0x84, 0, 0, 0, 0]);
  head.writeUInt32BE(body.length, 2);
  return Buffer.concat([head, body]);
}
const text = (value) => tagged(4, value);
const result = (tag, code = 0, said = '') => tagged(tag, [10, 1, code], text(''), text(said));
const entry = ([dn, attributes]) =>
  tagged(
    0x64,
    text(dn),
    tagged(
      0x30,
      ...Object.entries(attributes).map(([name, values]) =>
        tagged(0x30, text(name), tagged(0x31, ...[values].flat().map(text))),
      ),
    ),
  );
const paging = (cookie) =>
  tagged(0xa0, tagged(0x30, text('1.2.840.113556.1.4.319'), text(tagged(0x30, [2, 1, 0], text(cookie)))));

/**
 * `search(request)` gets the request's bytes as text, and returns `{ entries, cookie, code, then }`. `then` is
 * "drop" or "hang", in place of the end of the reply. It speaks StartTLS, and records what came before that.
 */
export async function scriptedServer({ search = undefined, bind = undefined, dropsAfterTls = false }) {
  const { ca, cert, key } = await certificates();
  const seen = { connections: 0, unencrypted: '' };
  const open = new Set<Socket>();
  function listen(socket) {
    open.add(socket.on('error', () => {}));
    let pending = Buffer.alloc(0);
    socket.on('data', (chunk) => {
      if (!socket.encrypted) seen.unencrypted += chunk.toString('latin1');
      const reader = new BerReader((pending = Buffer.concat([pending, chunk])));
      if (!reader.readSequence() || reader.remain < reader.length) return;
      const [id, operation, request] = [reader.readInt(), reader.peek(), pending.toString()];
      pending = Buffer.alloc(0);
      const send = (...parts) => socket.write(tagged(0x30, [2, 2, id >> 8, id & 255], ...parts));
      if (operation === 0x77) {
        send(result(0x78));
        const secure = new TLSSocket(socket.removeAllListeners('data'), { isServer: true, cert, key });
        listen(dropsAfterTls ? secure.once('secure', () => secure.destroy()) : secure);
      } else if (operation === 0x60) send(result(0x61, bind?.().code, bind?.().said));
      else if (operation === 0x63) {
        const root = { entries: [['', { supportedCapabilities: '1.2.840.113556.1.4.800' }]] };
        const {
          entries = [],
          cookie = '',
          code = 0,
          then = '',
        } = request.includes('supportedCapabilities') ? root : (search?.(request) ?? {});
        for (const one of entries) send(entry(one));
        if (then === 'drop') socket.end();
        else if (then !== 'hang') send(result(0x65, code), paging(cookie));
      }
    });
  }
  const server = createServer({ noDelay: true }, (socket) => {
    seen.connections++;
    listen(socket);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of open) socket.destroy();
    server.close();
  });
  return {
    url: `ldap://127.0.0.1:${(server.address() as AddressInfo).port}`,
    bindDn: 'reader@example.test',
    ca,
    seen,
  };
}
