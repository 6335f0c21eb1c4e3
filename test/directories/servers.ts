// A real OpenLDAP and a real Samba Active Directory, each on 127.0.0.1 in a folder of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { generate } from 'selfsigned';

export const run = promisify(execFile);
export const base = 'dc=example,dc=test';
export const password = 'Throw-away-1';

const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
const program = (name) => folders.map((folder) => join(folder, name)).find(existsSync);
const schemas = '/etc/ldap/schema';

/** Why a server's tests are skipped. It is printed, so that a run without them does not look complete. */
function skipping(server, reason) {
  if (reason) process.stderr.write(`Skipped: the tests against ${server}, because ${reason}.\n`);
  return Boolean(reason);
}

export const skipsOpenLdap = () =>
  skipping(
    'OpenLDAP',
    !(program('slapd') && program('ldapsearch') && existsSync(schemas)) &&
      "Debian's slapd and ldap-utils are not installed",
  );

export const skipsSamba = () =>
  skipping(
    'Samba Active Directory',
    (!process.env.CI && 'they are slow, and CI is not set') ||
      (!(program('samba') && program('samba-tool') && program('ldapsearch')) &&
        "Debian's samba-ad-dc, samba-ad-provision and ldap-utils are not installed") ||
      (process.getuid?.() !== 0 && 'it starts only as root'),
  );

/** A private authority, and the certificate that it gave to 127.0.0.1. */
export async function certificates() {
  const common = {
    keyType: 'ec' as const,
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 86_400_000),
  };
  const ca = await generate([{ name: 'commonName', value: 'Test authority' }], {
    ...common,
    extensions: [{ name: 'basicConstraints', cA: true }],
  });
  const own = await generate([{ name: 'commonName', value: 'directory' }], {
    ...common,
    ca: { key: ca.private, cert: ca.cert },
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }],
  });
  return { ca: ca.cert, cert: own.cert, key: own.private };
}

async function serverFolder() {
  const dir = mkdtempSync(join(tmpdir(), 'ringfence-ldap-'));
  const pems = await certificates();
  for (const [name, text] of Object.entries(pems))
    writeFileSync(join(dir, `${name}.pem`), text, { mode: 0o600 });
  return { dir, ca: pems.ca };
}

/** It fails if something else has the port, so that no test talks to a server that it did not start. */
async function freePort(wanted = 0) {
  const probe = createServer().listen(wanted, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as { port: number };
  await once(probe.close(), 'close');
  return port;
}

async function serve(dir, port, name, args) {
  // Samba ends when its standard input closes, so it cannot outlive the tests.
  const child = spawn(program(name), args, { cwd: dir });
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
  const ended = once(child, 'exit');
  for (let isUp = false; !isUp; await sleep(50)) {
    if (child.exitCode !== null) throw new Error(`${name} did not start: ${said}`);
    const socket = connect(port, '127.0.0.1');
    isUp = await once(socket, 'connect').then(Boolean, () => false);
    socket.destroy();
  }
  return async () => {
    child.kill();
    await ended;
    rmSync(dir, { recursive: true, force: true });
  };
}

/** What `ldapsearch` prints, even when it fails. */
const exporter =
  (dir, url, bindDn) =>
  (args, account = bindDn) =>
    run(program('ldapsearch'), ['-x', '-H', url, '-D', account, '-w', password, '-b', base, ...args], {
      env: { LDAPTLS_CACERT: join(dir, 'ca.pem') },
      maxBuffer: 2 ** 26,
    }).then(
      ({ stdout }) => stdout,
      ({ stdout }) => stdout,
    );

/** Each entry is `[dn, attributes]`. */
export const ldifOf = (entries) =>
  entries
    .map(([dn, attributes]) =>
      Object.entries({ dn, ...attributes })
        .flatMap(([name, values]) =>
          [values]
            .flat()
            .map(
              (value) =>
                `${name}:${/[^ -~]/.test(value) ? `: ${Buffer.from(value).toString('base64')}` : ` ${value}`}\n`,
            ),
        )
        .join(''),
    )
    .join('\n');

/** The account `paged` may page past the size limit of 500, `tight` gets 20 entries, and `blind` sees no members. */
export async function startOpenLdap(entries, { tls = true } = {}) {
  const { dir, ca } = await serverFolder();
  const account = (name) => `cn=${name},${base}`;
  const accounts = ['reader', 'paged', 'tight', 'blind'].map((cn) => [
    account(cn),
    { objectClass: 'person', cn, sn: cn, userPassword: password },
  ]);
  const top = [base, { objectClass: ['dcObject', 'organization'], dc: 'example', o: 'Example' }];
  writeFileSync(join(dir, 'data.ldif'), ldifOf([top, ...accounts, ...entries]));
  const config = [
    ...['core', 'cosine', 'nis', 'inetorgperson'].map((name) => `include ${schemas}/${name}.schema`),
    'modulepath /usr/lib/ldap',
    'moduleload back_mdb',
    'moduleload ppolicy',
    ...(tls ? ['TLSCertificateFile cert.pem', 'TLSCertificateKeyFile key.pem'] : []),
    'sizelimit 500',
    'database mdb',
    `suffix ${base}`,
    `directory ${dir}`,
    'maxsize 100000000',
    'index objectClass,uid,cn,gidNumber eq',
    `limits dn.exact=${account('paged')} size.prtotal=unlimited`,
    `limits dn.exact=${account('tight')} size=20`,
    `access to attrs=member by dn.exact=${account('blind')} none by users read`,
    'access to * by users read by anonymous auth',
  ];
  writeFileSync(join(dir, 'slapd.conf'), `${config.join('\n')}\n`);
  await run(program('slapadd'), ['-q', '-f', 'slapd.conf', '-l', 'data.ldif'], { cwd: dir });
  const [plainPort, port] = [await freePort(), await freePort()];
  const [plainUrl, url] = [`ldap://127.0.0.1:${plainPort}`, `ldaps://127.0.0.1:${port}`];
  const close = await serve(dir, plainPort, 'slapd', [
    '-d',
    '0',
    '-f',
    'slapd.conf',
    '-h',
    tls ? `${url} ${plainUrl}` : plainUrl,
  ]);
  return {
    url,
    plainUrl,
    ca,
    account,
    bindDn: account('reader'),
    close,
    ldapsearch: exporter(dir, url, account('paged')),
  };
}

/** Samba's ports cannot be chosen. */
export async function startSamba() {
  for (const port of [389, 636, 3268, 3269]) await freePort(port);
  const { dir, ca } = await serverFolder();
  writeFileSync(join(dir, 'empty.conf'), '');
  const options = {
    interfaces: '127.0.0.1',
    'bind interfaces only': 'yes',
    'server services': 'ldap',
    'pid directory': dir,
    'log file': join(dir, 'log'),
    'ncalrpc dir': join(dir, 'rpc'),
    ...Object.fromEntries(['ca', 'cert', 'key'].map((name) => [`tls ${name}file`, join(dir, `${name}.pem`)])),
  };
  await run(
    program('samba-tool'),
    [
      ...'domain provision -s empty.conf --realm=EXAMPLE.TEST --domain=EXAMPLE --host-name=dc1 --host-ip=127.0.0.1 --dns-backend=NONE'.split(
        ' ',
      ),
      `--targetdir=${dir}`,
      `--adminpass=${password}`,
      ...Object.entries(options).map(([name, value]) => `--option=${name}=${value}`),
    ],
    { cwd: dir },
  );
  if (!/bind interfaces only = yes/i.test(readFileSync(join(dir, 'etc/smb.conf'), 'utf8')))
    throw new Error('Samba would listen on more than 127.0.0.1');
  const close = await serve(dir, 636, 'samba', ['-i', '-s', 'etc/smb.conf', '-M', 'single']);
  const [url, bindDn] = ['ldaps://127.0.0.1', 'Administrator@example.test'];
  return { url, plainUrl: 'ldap://127.0.0.1', ca, bindDn, close, ldapsearch: exporter(dir, url, bindDn) };
}
