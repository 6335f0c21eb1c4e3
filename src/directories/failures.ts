import { ResultCodeError } from 'ldapts';
import { RingfenceError, codeOf, messageOf } from '../model/problems.js';

/** By LDAP result code. */
export const results = { sizeLimit: 4, referral: 10, adminLimit: 11, noSuchObject: 32, invalidDn: 34 };

export class Refusal extends RingfenceError {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

const cutOff =
  'the server cut its reply off at its size limit. Raise the limit for this account: on OpenLDAP, size.prtotal.';
const refusals: Readonly<Record<number, string>> = {
  3: 'the server cut its reply off at its time limit. Try again, or raise the limit for this account.',
  [results.sizeLimit]: cutOff,
  [results.adminLimit]: cutOff,
  [results.referral]: 'the server refers to another for this base. Check base, or put that server in url.',
  [results.noSuchObject]: 'the server has no such base, or hides it from the account. Check base.',
  [results.invalidDn]:
    'the server takes bindDn or base for no valid DN. Write each like cn=ringfence,dc=example,dc=com.',
  49: 'the server refused the sign-in. Check bindDn and the password, and that the account is not locked.',
  50: 'the account may not read this. Give it the right to read people and groups.',
};

const networkFaults: readonly (readonly [RegExp, string])[] = [
  [/ALTNAME/, "the server's certificate is for another host name. Put a name that it lists in url."],
  [
    /CERT_HAS_EXPIRED|CERT_NOT_YET/,
    "the server's certificate is out of date. Renew it, or check the clocks.",
  ],
  [
    /CERT|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE/,
    "the server's certificate is not trusted here. Save its authority's as a PEM file, and name that in caFile.",
  ],
  [
    /^(ERR_SSL|EPROTO)/,
    'no TLS connection could be agreed. Check url: ldaps:// usually goes with port 636, and ldap:// with 389.',
  ],
  [
    /^(ECONNREFUSED|ENOTFOUND|EAI_|EHOST|ENET)/,
    'cannot connect. Check url, and that this machine can reach the server.',
  ],
];

export const lost = 'the connection was lost before the reply was complete. Try again.';

export function failureOf(error: unknown, password: string): RingfenceError {
  if (error instanceof RingfenceError) return error;
  if (error instanceof ResultCodeError) {
    // A server may quote what it was sent.
    const said = error.message
      .replaceAll(password, '***')
      .replace(/\0?\s*Code: 0x\w+$/, '')
      .slice(0, 200);
    const cause = refusals[error.code] ?? 'the server refused the request. Try again, or see its log.';
    return new Refusal(error.code, `${cause} (LDAP result ${error.code}${said && `: ${said}`})`);
  }
  const code = codeOf(error);
  const known = networkFaults.find(([pattern]) => pattern.test(String(code)))?.[1];
  if (typeof code === 'string') return new RingfenceError(`${known ?? lost} (${code})`);
  return new RingfenceError(
    /socket|connection/i.test(messageOf(error)) ? lost : 'the reply cannot be read as LDAP. Check url.',
  );
}
