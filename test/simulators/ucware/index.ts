import type { LoggedRequest } from '../faults.js';
import type { Logins } from '../logins.js';
import { htmlReply, type Mischief, type Reply, startServer } from '../server.js';
import { moveIn } from './lived-in.js';
import { methodsOf } from './methods.js';
import type { UcwareOptions } from './options.js';
import { installPbx, RpcError } from './pbx.js';

export type { UcwareOptions };

const endpointOf = ({ path }: LoggedRequest) => /^\/api\/2\/((?:admin|user)\/\w+)\/?$/.exec(path)?.[1];

function callOf({ body }: LoggedRequest) {
  try {
    return Object(JSON.parse(body));
  } catch {
    return undefined;
  }
}

export async function startUcware(options: UcwareOptions = {}) {
  const pbx = installPbx(options);
  if (options.livedIn) moveIn(pbx.actions);
  const methods = methodsOf(pbx, options);
  const methodOf = (request: LoggedRequest) =>
    methods.get(`${endpointOf(request)} ${callOf(request)?.method}`);

  const isAdmin = (account: string) =>
    [...pbx.groups.values()].some(
      ({ members, grants }) =>
        members.has(pbx.userOf(account).id) && grants.some(({ permission }) => permission === 'admin'),
    );

  function perform(request: LoggedRequest, account: string | undefined, mischief: Mischief) {
    if (!account) throw new RpcError('Authentication failed');
    const call = callOf(request);
    if (!call) throw new RpcError('Parse error', -32700);
    const { jsonrpc, params = [] } = call;
    if (jsonrpc !== '2.0' || !Array.isArray(params)) throw new RpcError('Invalid Request', -32600);
    if (endpointOf(request)?.startsWith('admin/') && options.requireAdmin !== false && !isAdmin(account)) {
      throw new RpcError('Permission denied');
    }
    const method = methodOf(request);
    if (!method) throw new RpcError('Method not found', -32601);
    return method.run(params, mischief);
  }

  function handle(request: LoggedRequest, logins: Logins, mischief: Mischief): Reply {
    if (!endpointOf(request)) return htmlReply(404, 'Not Found');
    if (request.method !== 'POST') return htmlReply(405, 'Method Not Allowed');
    const account = logins.logIn(request, (name) => pbx.users.has(name.toLowerCase()));
    if (!account && options.refusedLogin !== 'rpc-error') return htmlReply(401, 'Unauthorized');
    const reply = (outcome: object) => ({
      status: 200,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ jsonrpc: '2.0', id: callOf(request)?.id ?? null, ...outcome }),
    });
    try {
      return reply({ result: perform(request, account, mischief) });
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      return reply({ error: { code: error.code, message: error.message } });
    }
  }

  const isWrite = (request: LoggedRequest) => methodOf(request)?.writes ?? false;
  return Object.assign(await startServer(options, { isWrite, handle }), pbx.actions);
}

export type UcwareSimulator = Awaited<ReturnType<typeof startUcware>>;
