import { child, type Element, tag } from '../xml.js';
import {
  addressed,
  braced,
  type Call,
  describe,
  findByName,
  listed,
  type Operation,
  requiredText,
  withinSizeLimit,
} from './call.js';
import type { Row } from './database.js';
import { AxlFault } from './fault.js';

/** Each field's lowest value, highest value, and default for a new policy. The flag is kept as 0 or 1. */
export const POLICY_FIELDS = {
  failedLogon: [0, 100, 3],
  resetFailedLogonAttempts: [1, 120, 30],
  lockoutDuration: [0, 1440, 30],
  credChangeDuration: [0, 129_600, 0],
  credExpiresAfter: [0, 365, 180],
  minCredLength: [0, 64, 8],
  prevCredStoredNum: [0, 25, 12],
  inactiveDaysAllowed: [0, 5000, 0],
  expiryWarningDays: [0, 90, 0],
  trivialCredCheck: [0, 1, 1],
  minCharsToChange: [0, 64, 1],
};

export const INSTALLED_POLICY = 'Default Credential Policy';

const TABLE = 'credentialpolicy';
const FLAG = 'trivialCredCheck';

function addressedPolicy(call: Call, writing: boolean) {
  const policy = addressed(call, TABLE, 'name', 'name', 'CredentialPolicy');
  if (writing && policy.name === INSTALLED_POLICY)
    throw new AxlFault(5003, 'The default credential policy cannot be changed');
  return policy;
}

function validName(name: string) {
  if (name.length > 64 || /["'\t]/.test(name)) throw new AxlFault(5007, 'Item not valid: name');
  return name;
}

function setFields({ db }: Call, policy: Row, source: Element | undefined) {
  const id = String(policy.pkid);
  for (const [field, [least = 0, most = 0]] of Object.entries(POLICY_FIELDS)) {
    const text = child(source, field)?.text;
    if (text === undefined) continue;
    const value = field === FLAG ? Number(['t', 'true', '1'].includes(text)) : Number(text);
    if (!(value >= least && value <= most)) throw new AxlFault(5007, `Item not valid: ${field} ${text}`);
    db.run(`UPDATE ${TABLE} SET ${field} = ? WHERE pkid = ?`, value, id);
  }
  const tooLate = `SELECT 1 FROM ${TABLE} WHERE pkid = ? AND credExpiresAfter > 0 AND credChangeDuration >= credExpiresAfter * 1440`;
  if (db.query(tooLate, id).length)
    throw new AxlFault(-746, 'The minimum duration must be shorter than the expiry');
}

const described = (call: Call, policy: Row) =>
  describe(call, 'credentialPolicy', policy, {
    name: tag('name', policy.name),
    ...Object.fromEntries(
      Object.keys(POLICY_FIELDS).map((field) => [
        field,
        tag(field, field === FLAG ? policy[field] === 1 : policy[field]),
      ]),
    ),
  });

export const POLICY_OPERATIONS: Record<string, Operation> = {
  addCredentialPolicy(call) {
    const source = child(call.request, 'credentialPolicy');
    const name = validName(requiredText(source, 'name'));
    for (const field of Object.keys(POLICY_FIELDS))
      if (field !== call.mischief.ignoredField) requiredText(source, field);
    call.db.run(`INSERT INTO ${TABLE} (name) VALUES (?)`, name);
    const policy = findByName(call.db, TABLE, 'name', name)!;
    setFields(call, policy, source);
    return braced(policy);
  },

  updateCredentialPolicy(call) {
    const policy = addressedPolicy(call, true);
    setFields(call, policy, call.request);
    const newName = child(call.request, 'newName')?.text;
    if (newName)
      call.db.run(`UPDATE ${TABLE} SET name = ? WHERE pkid = ?`, validName(newName), String(policy.pkid));
    return braced(policy);
  },

  removeCredentialPolicy(call) {
    const policy = addressedPolicy(call, true);
    call.db.run(`DELETE FROM ${TABLE} WHERE pkid = ?`, String(policy.pkid));
    return braced(policy);
  },

  getCredentialPolicy: (call) => described(call, addressedPolicy(call, false)),

  listCredentialPolicy: (call) =>
    withinSizeLimit(
      call,
      listed(call, TABLE, 'name', 'name').map((policy) => described(call, policy)),
    ),
};
