import { startUnity } from '../../simulators/unity/index.js';
import { EXTENSIONS, PEOPLE, SYSTEM_TRANSFER } from './sites.js';
import { P } from './model.js';

export const backend = {};

export async function start() {
  const server = await startUnity({ username: 'admin', host: 'Default', loginLimit: false });
  const idOf = (name) => server.idOf('restrictiontables', name);
  return Object.assign(server, {
    installed: { systemTransfer: idOf(SYSTEM_TRANSFER), extensions: idOf(EXTENSIONS) },
  });
}

function classOf(row) {
  const on = (field) => row[field] === 'true';
  return {
    ...{ id: row.ObjectId, name: row.DisplayName, maxMessageSeconds: +row.MaxMsgLength },
    ...{
      webInbox: on('AccessVmi'),
      imap: on('AccessIMAP'),
      imapMessageBodies: on('ImapCanFetchMessageBody'),
    },
    liveReply: !on('AccessLiveReply') ? 'none' : on('AccessOutsideLiveReply') ? 'everyone' : 'users',
    alternateExtensions: ['none', 'view', 'manage', 'both'][row.UaAlternateExtensionAccess],
    playbackDevice: ['any', 'computer', 'phone'][row.MessagePlaybackRestriction],
    secureMessages: ['always', 'never', 'ask', 'private'][row.RequireSecureMessages - 1],
    ...{
      transfer: row.XferRestrictionObjectId,
      outcall: row.OutcallRestrictionObjectId,
      fax: row.FaxRestrictionObjectId,
    },
  };
}

/** The model's state, from the simulator's own rows. */
export function read(server) {
  const custom = server.list('customroles').map(({ ObjectId }) => ObjectId);
  const accounts = (path, roles) =>
    server.list(path).map(({ ObjectId, Alias, CosObjectId }) => ({
      ...{ id: ObjectId, name: Alias, cos: CosObjectId },
      roles: server
        .list(`${path.replace('admin', '')}/${ObjectId}/${roles}`)
        .map(({ RoleObjectId }) => RoleObjectId),
    }));
  return {
    ...server.installed,
    tables: server.list('restrictiontables').map(({ ObjectId, DisplayName, MinDigits, MaxDigits }) => ({
      ...{ id: ObjectId, name: DisplayName, minDigits: +MinDigits, maxDigits: +MaxDigits },
      patterns: server.patternsOf(DisplayName),
    })),
    classes: server.list('coses').map(classOf),
    roles: server.list('roles').map(({ ObjectId, RoleName, InheritedObjectId }) => ({
      ...{ id: ObjectId, name: RoleName, inherits: InheritedObjectId, isSystem: !custom.includes(ObjectId) },
      privileges: server.privilegesOf(RoleName).filter((name) => Object.values(P).includes(name)),
    })),
    templates: accounts('usertemplates', 'usertemplateroles').map((template) => ({
      ...template,
      rule: server.get(`usertemplates/${template.id}/credential/pin`).CredentialPolicyObjectId,
    })),
    rules: server.list('authenticationrules').map((row) => ({
      ...{
        id: row.ObjectId,
        name: row.DisplayName,
        minLength: +row.MinLength,
        maxFailedSignIns: +row.MaxHacks,
      },
      ...{ lockoutMinutes: +row.LockoutDuration, expiryDays: +row.MaxDays },
    })),
    users: [...accounts('users', 'userroles'), ...accounts('adminusers', 'userroles')].filter(({ name }) =>
      PEOPLE.includes(name),
    ),
  };
}
