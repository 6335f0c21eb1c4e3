import { loose } from '../../../model/names.js';

/** A resource's name as manifests may have it, although no server does. */
export interface Invented {
  /** The real resources. None where Cisco's list is older than the page. */
  readonly resources: readonly string[];
  /** For an action of a resource: the standard role that consists of it. */
  readonly role?: string;
}

/** CTI has ten actions on eight resources. That these two are bits 2 and 4 of one resource is inferred. */
export const ctiSecurity = 'CTI Application (bit 2)';
export const ctiKeys = 'CTI Application (bit 4)';

const renamed: Readonly<Record<string, readonly string[]>> = {
  'Application Dial Rule web pages': ['Application Dial Rules web pages'],
  'BLF Speed Dial web pages': ['BLF Speeddial'],
  'Client Matter Code web pages': ['CMC Info'],
  'Dial Rule web pages': ['Dial Rules Info', 'Dial Rule Pattern Info'],
  'Enterprise Parameter web pages': ['Enterprise Parameters web pages'],
  'Forced Authorization Code web pages': ['Fac Info'],
  'Hunt List web pages': ['Hunt List'],
  'Hunt Pilot web pages': ['Hunt Pilot'],
  'NTP Server web pages': ['NTP Server'],
  'Partition web pages': ['Route Partition web pages'],
  'Phone Service web pages': ['Phone Services web pages'],
  'Route List web pages': ['Route List'],
  'SRST Reference web pages': ['SRST web pages'],
  'Security Profile web pages': [
    'Phone Security Profile',
    'SCCP Security Profile',
    'SIP Phone Security Profile',
    'SIP Trunk Security Profile',
  ],
  'Time Period web pages': ['Time Period'],
  'Time Schedule web pages': ['Time Schedule'],
  'User Rank web pages': [],
  'CTI Allow Call Monitoring': ['CTI Call Monitoring'],
  'CTI Allow Call Park Monitoring': ['CTI Call Park'],
  'CTI Allow Call Recording': ['CTI Call Recording'],
  'CTI Allow Calling Number Modification': ['CTI Calling Number'],
  'CTI Allow Control of All Devices': ['CTI All Devices'],
  'CTI Allow Control of Phones Supporting Connected Xfer and conf': [
    'Standard CTI Allow Control of Phones supporting Connected Xfer and conf',
  ],
  'CTI Allow Control of Phones Supporting Rollover Mode': ['CTI Control of Phones supporting Rollover Mode'],
  'CTI Enabled': ['CTI Application'],
  'Authentication Proxy': ['EM Proxy Rights'],
};

const secure: Invented = { resources: [ctiSecurity], role: 'Standard CTI Secure Connection' };
const keys: Invented = { resources: [ctiKeys], role: 'Standard CTI Allow Reception of SRTP Key Material' };

const actions: Readonly<Record<string, Invented>> = {
  'CTI Secure Connection': secure,
  'enable CTI security': secure,
  'CTI Allow Reception of SRTP Key Material': keys,
  'enable CTI SRTP key distribution': keys,
};

const keyOf = (name: string): string => loose(name).replace(/s$/, '');

const byKey = new Map<string, Invented>([
  ...Object.entries(renamed).map(([name, resources]) => [keyOf(name), { resources }] as const),
  ...Object.entries(actions).map(([name, action]) => [keyOf(name), action] as const),
]);

export const inventedAs = (name: string): Invented | undefined => byKey.get(keyOf(name));
