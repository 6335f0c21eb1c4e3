import { createClient, type Reply } from '../../../http/client.js';
import { GarbledReply } from '../../../http/failures.js';
import { elementsAt, escapeXml, parseXml, textAt, type XmlElement } from '../../../http/xml.js';
import type { ConnectionOptions } from '../../../model/backend.js';
import { RingfenceError } from '../../../model/problems.js';
import { axlReadRoles, axlRole } from '../catalogue/standard.js';

/** CUCM understood the request and refused it. The message may hold names. */
export class AxlFault extends RingfenceError {
  constructor(
    operation: string,
    readonly code: string,
    readonly text: string,
  ) {
    const fix = /lower User Rank/i.test(text)
      ? ' Give the account rank 1, or check the ranks of the group and its members.'
      : '';
    super(`CUCM refused ${operation} (AXL code ${code}): ${text.replace(/\.?\s*$/, '.')}${fix}`);
  }
}

/** AXL cannot be used at all. The message holds no names, so that `doctor` can print it. */
export class AxlUnusable extends RingfenceError {}

/** The login is good, and the account may not make this request. */
export class AxlForbidden extends AxlUnusable {}

export interface Version {
  /** As the server reports it; unknown when it only listed the schemas that it accepts. */
  readonly build?: string;
  readonly schema: string;
}

export interface Axl {
  version(): Promise<Version>;
  /** Sends one operation with its children, already XML, and gives the reply's `return` element. */
  call(operation: string, content: string): Promise<XmlElement>;
  close(): Promise<void>;
}

/** Newest first. */
const schemas = ['15.0', '14.0', '12.5', '11.5'];
const discovery = '1.0';

export const element = (name: string, ...children: string[]): string =>
  `<${name}>${children.join('')}</${name}>`;
export const field = (name: string, text: string): string => element(name, escapeXml(text));

const noRole = `CUCM accepted the login, but the account has no AXL role (HTTP 403). Put it in a group with "${axlRole}", or for reading only, "${axlReadRoles.join('" and "')}".`;
const noService =
  "The server has no AXL service at /axl/ (HTTP 404). Check that the backend's url is the publisher's, and that the Cisco AXL Web Service is activated.";

function acceptedSchemas({ body }: Reply): string[] {
  const list = /Supported axl versions are([^<]*)/i.exec(body)?.[1] ?? '';
  return list.match(/\d+\.[\dx]/g) ?? [];
}

/** CUCM answers 599 to a version that it lacks, and also to XML that it cannot parse. */
function explain599(operation: string, reply: Reply): string {
  const accepted = acceptedSchemas(reply).join(', ');
  if (accepted === '' && !/Incorrect axl version/i.test(reply.body))
    return `CUCM could not process ${operation} (HTTP 599), and gave no reason. It answers so to a request that it cannot parse: check for a proxy that alters requests, and look in the log of the Cisco AXL Web Service.`;
  return `CUCM does not accept ringfence's AXL version (HTTP 599)${accepted && `; it accepts ${accepted}`}. ringfence supports CUCM 11.5 to 15.`;
}

function resultOf(operation: string, reply: Reply): XmlElement {
  const { status } = reply;
  if (status === 599) throw new AxlUnusable(explain599(operation, reply));
  if (status === 401 || status === 403) throw new AxlForbidden(noRole);
  if (status !== 200 && status !== 500) {
    const other = `The server answered AXL with HTTP ${status}. Check that the backend's url is that of the CUCM publisher.`;
    throw new AxlUnusable(status === 404 ? noService : other);
  }
  if (status === 500 && !reply.body.includes('Envelope'))
    throw new GarbledReply(
      'the server failed (HTTP 500) without an AXL answer. Check that the Cisco AXL Web Service is running.',
    );
  const envelope = parseXml(reply.body);
  const [fault] = elementsAt(envelope, 'Body', 'Fault');
  if (fault) {
    const detail = (name: string): string | undefined => textAt(fault, 'detail', 'axlError', name)?.trim();
    const text = detail('axlmessage') || textAt(fault, 'faultstring') || 'no reason given';
    throw new AxlFault(operation, detail('axlcode') ?? 'unknown', text);
  }
  const [result] = elementsAt(envelope, 'Body', `${operation}Response`, 'return');
  if (!result) throw new GarbledReply(`the reply (HTTP ${status}) is not an AXL answer to ${operation}.`);
  return result;
}

function versionOf(reply: Reply): Version {
  if (reply.status === 599) {
    const accepted = acceptedSchemas(reply).map((version) => version.replace('x', '5'));
    const schema = schemas.find((version) => accepted.includes(version));
    if (schema) return { schema };
  }
  const reported = textAt(resultOf('getCCMVersion', reply), 'componentVersion', 'version') ?? '';
  const build = /^\d+\.\d+[\d.()-]*/.exec(reported.trim())?.[0];
  if (build === undefined) throw new GarbledReply('the reply to getCCMVersion holds no version.');
  const schema = schemas.find((version) => Number(version) <= parseFloat(build));
  if (!schema) throw new AxlUnusable(`This is CUCM ${build}. ringfence supports CUCM 11.5 to 15.`);
  return { build, schema };
}

export function openAxl(options: ConnectionOptions): Axl {
  const client = createClient(options, {
    concurrency: 1,
    cookies: 'instead',
    loginCookie: 'JSESSIONIDSSO',
    lapsedStatuses: [404, 401],
    writeRefusedHint: `CUCM answers so when the account may only read. To apply changes it needs "${axlRole}".`,
    busy: ({ status, body }) => status === 500 && body.includes('Maximum AXL Memory Allocation Consumed'),
  });
  const path = /\/axl\/*$/.test(options.config.url) ? '/' : '/axl/';

  function send<T>(
    schema: string,
    operation: string,
    content: string,
    decode: (reply: Reply) => T,
  ): Promise<T> {
    const namespaces = `xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns:axl="http://www.cisco.com/AXL/API/${schema}"`;
    const body = `<?xml version="1.0" encoding="UTF-8"?><soapenv:Envelope ${namespaces}><soapenv:Body>${element(`axl:${operation}`, content)}</soapenv:Body></soapenv:Envelope>`;
    const headers = {
      'content-type': 'text/xml; charset=utf-8',
      accept: 'text/xml',
      ...(schema !== discovery && { soapaction: `"CUCM:DB ver=${schema} ${operation}"` }),
    };
    const write = !/^(get|list|executeSQLQuery)/.test(operation);
    // CUCM answers 401 also to an account that lacks the right to one operation.
    const optional = operation === 'listCredentialPolicy';
    return client.send({ method: 'POST', path, headers, body, write, optional, label: operation }, decode);
  }

  let known: Version | undefined;
  const version = async (): Promise<Version> =>
    (known ??= await send(discovery, 'getCCMVersion', '', versionOf));
  return {
    version,
    call: async (operation, content) =>
      send((await version()).schema, operation, content, (reply) => resultOf(operation, reply)),
    close: () => client.close(),
  };
}
