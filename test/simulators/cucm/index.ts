import type { LoggedRequest } from '../faults.js';
import { loginCookie, type Logins } from '../logins.js';
import { htmlReply, type Mischief, type Reply, startServer } from '../server.js';
import { child, type Element, parseXml, tag } from '../xml.js';
import type { Operation } from './call.js';
import { AXL_READ_ROLES } from './catalogue.js';
import { byHand, install } from './cluster.js';
import { type Database, openDatabase } from './database.js';
import { asAxlFault, AxlFault } from './fault.js';
import { GROUP_OPERATIONS } from './groups.js';
import { LIVED_IN_OPTIONS, moveIn } from './lived-in.js';
import { type CucmOptions, RELEASES } from './options.js';
import { PARAMETER_OPERATIONS } from './parameters.js';
import { POLICY_OPERATIONS } from './policies.js';
import { SQL_OPERATIONS } from './sql.js';
import { findAccount, USER_OPERATIONS } from './users.js';

export type { CucmOptions };

const NAMESPACE = 'http://www.cisco.com/AXL/API/';
const SOAP = 'http://schemas.xmlsoap.org/soap/envelope/';

const releaseOf = (options: CucmOptions) => RELEASES[options.version ?? '14.0'];

const OPERATIONS = new Map<string, Operation>(
  Object.entries({
    ...GROUP_OPERATIONS,
    ...USER_OPERATIONS,
    ...PARAMETER_OPERATIONS,
    ...POLICY_OPERATIONS,
    ...SQL_OPERATIONS,
    getCCMVersion: (({ options }) =>
      `<componentVersion>${tag('version', releaseOf(options).build)}</componentVersion>`) as Operation,
  }),
);

function operationOf(request: LoggedRequest) {
  const envelope = parseXml(request.body);
  return envelope?.namespace === SOAP ? child(envelope, 'Body')?.children[0] : undefined;
}

const isWrite = (request: LoggedRequest) =>
  /^(add|update|remove|executeSQLUpdate)/.test(operationOf(request)?.name ?? '');

const soapReply = (status: number, content: string): Reply => ({
  status,
  headers: { 'content-type': 'text/xml;charset=UTF-8' },
  body: `<?xml version='1.0' encoding='UTF-8'?><soapenv:Envelope xmlns:soapenv="${SOAP}"><soapenv:Body>${content}</soapenv:Body></soapenv:Envelope>`,
});

function faultReply({ side, code, message }: AxlFault, operation = '') {
  const detail = tag('axlcode', code) + tag('axlmessage', message) + tag('request', operation);
  const summary = tag('faultcode', `soapenv:${side}`) + tag('faultstring', message);
  return soapReply(
    500,
    `<soapenv:Fault>${summary}<detail><axlError>${detail}</axlError></detail></soapenv:Fault>`,
  );
}

const without = (element: Element, name?: string): Element => ({
  ...element,
  children: element.children.filter((inner) => inner.name !== name).map((inner) => without(inner, name)),
});

function perform(db: Database, options: CucmOptions, http: LoggedRequest, name: string, mischief: Mischief) {
  const account = findAccount(db, name);
  if (!account) return htmlReply(401, 'Unauthorized');
  if (!account.mayWrite) {
    if (!AXL_READ_ROLES.every((role) => account.roles.includes(role))) return htmlReply(403, 'Access denied');
    if (http.isWrite) return htmlReply(401, 'Unauthorized');
  }
  if (!http.headers['content-type']?.startsWith('text/xml')) return htmlReply(415, 'Unsupported Media Type');

  const element = operationOf(http);
  if (!element) return htmlReply(599, 'The request could not be processed');
  if (!element.namespace?.startsWith(NAMESPACE)) {
    return faultReply(new AxlFault(-1, 'The request is not a well-formed AXL message', 'Client'));
  }
  const version = element.namespace.slice(NAMESPACE.length);
  const action = http.headers.soapaction?.replace(/^""$/, '');
  const discovering = version === '1.0' && element.name === 'getCCMVersion' && !action;
  const { accepts } = releaseOf(options);
  if (!discovering && !accepts.includes(version)) {
    const supported = `${accepts.slice(0, -1).join(', ')} and ${accepts.at(-1)}`.replace(
      '12.0, 12.5,',
      '12.x,',
    );
    return htmlReply(599, `Incorrect axl version. Supported axl versions are ${supported}`);
  }

  const refusal = element.name in POLICY_OPERATIONS ? options.refusePolicies : undefined;
  if (typeof refusal === 'number') return htmlReply(refusal, 'Access denied');
  if (refusal) return faultReply(new AxlFault(5003, 'The operation is not allowed'), element.name);

  try {
    const expected = `"CUCM:DB ver=${version} ${element.name}"`;
    if (!discovering && action !== expected)
      throw new AxlFault(-1, `SOAPAction must be ${expected}`, 'Client');
    const operation = OPERATIONS.get(element.name);
    if (!operation) throw new AxlFault(-1, `The simulator has no operation ${element.name}`, 'Client');
    const request = http.isWrite ? without(element, mischief.ignoredField) : element;
    const call = { db, options, mischief, request, accountRank: account.rank };
    const result = db.atomically(() => operation(call), mischief.ignoreWrite);
    const response = `ns:${element.name}Response`;
    const content = result ? `<return>${result}</return>` : '<return/>';
    return soapReply(200, `<${response} xmlns:ns="${element.namespace}">${content}</${response}>`);
  } catch (error) {
    const deleting = /^\s*DELETE/i.test(child(element, 'sql')?.text ?? '');
    return faultReply(asAxlFault(error, deleting), element.name);
  }
}

export async function startCucm(given: CucmOptions = {}) {
  const options = given.livedIn ? { ...LIVED_IN_OPTIONS, ...given } : given;
  const db = await openDatabase(options);
  db.atomically(() => install(db, options));
  if (options.livedIn) db.atomically(() => moveIn(byHand(db, options)));

  function handle(request: LoggedRequest, logins: Logins, mischief: Mischief): Reply {
    if (request.path !== '/axl/') return htmlReply(404, 'Not Found');
    const known = logins.accountOfCookie(request);
    if (!known && loginCookie(request) && !request.headers.authorization) {
      return htmlReply(options.expiredCookieStatus ?? 404, 'The requested resource is not available');
    }
    const account = known ?? logins.logIn(request, (name) => findAccount(db, name) !== undefined);
    if (!account) return htmlReply(401, 'Unauthorized');
    const reply =
      request.method === 'POST'
        ? perform(db, options, request, account, mischief)
        : htmlReply(200, 'The AXL Web Service is working and accepting requests.');
    if (known) return reply;
    return { ...reply, headers: { ...reply.headers, 'set-cookie': logins.issueCookies(account, '/axl') } };
  }

  return Object.assign(await startServer(options, { isWrite, handle }), byHand(db, options));
}

export type CucmSimulator = Awaited<ReturnType<typeof startCucm>>;
