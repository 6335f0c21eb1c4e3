import { randomUUID } from 'node:crypto';
import type { LoggedRequest } from '../faults.js';
import { type Logins, newToken } from '../logins.js';
import { htmlReply, type Mischief, type Reply, startServer } from '../server.js';
import { type Api, create, createApi, get, list, type Target, update, view } from './api.js';
import { byHand } from './by-hand.js';
import { install } from './factory.js';
import { importUser, listImports } from './directory.js';
import { liveIn } from './lived-in.js';
import type { UnityOptions } from './options.js';
import { matching, page } from './paging.js';
import { NEEDS, SYSTEM_ADMINISTRATOR } from './privileges.js';
import { privilegesOf, rolesOf } from './roles.js';
import { CupiError, forbidden, invalid, notFound, type Row } from './store.js';
import { errorReply, type Format, formatOf, listReply, objectReply, readBody } from './wire.js';

export type { UnityOptions };

const isWrite = ({ method }: LoggedRequest) => method !== 'GET';

/** The replies that are not rows of a table. The licence states are stand-ins. */
function fixedReply(
  { resolve }: Api,
  route: string,
  format: Format,
  { version = '14.0.1.13900-70' }: UnityOptions,
) {
  if (route === 'version' || route === 'version/product') {
    return objectReply(format, 'VersionInformation', {
      name: route === 'version' ? 'vmrest' : 'product',
      version,
    });
  }
  if (route !== 'smartlicense/licensedetails' || parseFloat(version) < 12.5) return undefined;
  const used = list(resolve('licensestatuscounts'));
  return objectReply(format, 'LicenseDetails', {
    Register: { Status: 'Registered' },
    Authorization: { Status: 'Authorized' },
    LicenseUsage: {
      EntitlementTag: used.map(({ TagName, Count }) => ({ Id: TagName, Count, Status: 'InCompliance' })),
    },
  });
}

function read(target: Target, format: Format, mischief: Mischief) {
  const { resource, query, options } = target;
  if (target.id !== undefined) return objectReply(format, resource.key, view(target, get(target)));
  if (resource.key === 'ImportUser') return listImports(target, format);
  const hides = (field: string) => resource.listFields?.includes(field) === false;
  const queried = /^\((\w+) /.exec(query.get('query') ?? '')?.[1];
  const { hiddenFieldQueries = 'works' } = queried && hides(queried) ? options : {};
  if (hiddenFieldQueries === 'refused') throw invalid(`Cannot query by ${queried}`);
  const rows = hiddenFieldQueries === 'ignored' ? list(target) : matching(list(target), query);
  const shown = mischief.dropRows(page(rows, query, options.pageCap ?? 2001));
  const views = shown.map((row) => view(target, row, resource.listFields));
  return listReply(format, resource.key, rows.length, views);
}

function requirePrivilege({ store, resource: { privilege }, systemAdministrator }: Target, roles: Row[]) {
  if (systemAdministrator) return;
  const held = roles.flatMap((role) => privilegesOf(store, role)).map(({ DisplayName }) => DisplayName);
  const covered = privilege?.startsWith('System Settings') && held.includes(NEEDS.allSettings);
  if (!covered && !held.includes(privilege))
    throw forbidden(`This needs ${privilege ?? SYSTEM_ADMINISTRATOR}`);
}

function perform(
  api: Api,
  options: UnityOptions,
  request: LoggedRequest,
  roles: Row[],
  mischief: Mischief,
): Reply {
  const { method } = request;
  const address = request.path.slice('/vmrest/'.length);
  const route = address.replace(/\/?(\?.*)?$/s, '');
  const format = formatOf(request);
  if (!roles.length) throw forbidden('The account has no role');
  if (route.split('/').some((segment) => options.without?.includes(segment))) throw notFound(route);
  const fixed = method === 'GET' && fixedReply(api, route, format, options);
  if (fixed) return fixed;

  const target = api.resolve(address);
  target.systemAdministrator = roles.some(({ RoleName }) => RoleName === SYSTEM_ADMINISTRATOR);
  const onCollection = ['GET', 'POST', ...(target.resource.reorder ? ['PUT'] : [])].includes(method);
  const fits = target.id === undefined ? onCollection : method !== 'POST';
  if (!fits || !target.resource.methods.includes(method)) {
    throw new CupiError(405, 'METHOD_NOT_ALLOWED', `${method} is not allowed on ${route}`);
  }
  if (method === 'GET') return read(target, format, mischief);

  requirePrivilege(target, roles);
  if (method !== 'DELETE') Object.assign(target, readBody(request, mischief.ignoredField));
  if (target.resource.key === 'ImportUser') {
    if (!mischief.ignoreWrite) importUser(api, target);
    return { status: 201 };
  }
  if (method === 'POST') {
    const uri = `/vmrest/${target.path}/${mischief.ignoreWrite ? randomUUID() : create(target)}`;
    const location = `https://${request.headers.host}${uri}`;
    // Plain text whatever was asked for, and only its last segment can be trusted.
    return {
      status: 201,
      headers: { 'content-type': `application/${format}`, location },
      body: `/vmrest${uri}`,
    };
  }
  if (!mischief.ignoreWrite) (method === 'PUT' ? update : api.remove)(target);
  return { status: method === 'PUT' && target.path === 'customroles' ? 201 : 204 };
}

export async function startUnity(options: UnityOptions = {}) {
  const api = createApi(options);
  install(api, options);
  if (options.livedIn) liveIn(api, options.livedIn === true ? 2000 : options.livedIn);
  const userNamed = (alias: string) => api.store.find('users', 'Alias', alias);
  let recentLogins: number[] = [];

  function tooManyLogins() {
    const { loginLimit = 3 } = options;
    recentLogins = recentLogins.filter((time) => performance.now() - time < 1000);
    if (loginLimit && recentLogins.length + 1 >= loginLimit) return true;
    recentLogins.push(performance.now());
    return false;
  }

  function answer(request: LoggedRequest, user: Row, mischief: Mischief) {
    try {
      return perform(api, options, request, rolesOf(api.store, user), mischief);
    } catch (error) {
      if (error instanceof URIError) return htmlReply(400, 'Bad Request');
      if (!(error instanceof CupiError)) throw error;
      return errorReply(request, error, options);
    }
  }

  function handle(request: LoggedRequest, logins: Logins, mischief: Mischief): Reply {
    if (!request.path.startsWith('/vmrest/')) return htmlReply(404, 'Not Found');
    const known = logins.accountOfCookie(request);
    if (!known && tooManyLogins()) return htmlReply(503, 'Service Unavailable');
    const account = known ?? logins.logIn(request, (alias) => userNamed(alias) !== undefined);
    const user = account && userNamed(account);
    if (!user) return htmlReply(401, 'Unauthorized');
    const reply = answer(request, user, mischief);
    const cookies = known ? [] : logins.issueCookies(account, '/vmrest');
    const rotating = `REQUEST_TOKEN_KEY=${newToken()}; Path=/; Secure; HttpOnly`;
    return { ...reply, headers: { ...reply.headers, 'set-cookie': [...cookies, rotating] } };
  }

  return Object.assign(await startServer(options, { isWrite, handle }), byHand(api));
}

export type UnitySimulator = Awaited<ReturnType<typeof startUnity>>;
