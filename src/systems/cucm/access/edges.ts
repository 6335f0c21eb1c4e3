import { resourceKey } from '../catalogue/resources.js';

/** What a holder can do to obtain more. */
export type Move = 'join' | 'add-role' | 'edit-role' | 'end-user-password' | 'application-user-password';

/** A way from a privilege to more access. */
export interface Edge {
  /** Completes "ana and bo ...". */
  readonly how: string;
  /** Each move, with why it may not work where it is only inferred. */
  readonly moves: Readonly<Partial<Record<Move, string | true>>>;
  /** It edits users or groups, as far as the holder's rank allows. */
  readonly ranked?: boolean;
}

const fromWhatItEdits = 'this is inferred from what the page edits';
const password =
  "this is inferred: Advanced Role Configuration, LDAP sign-in or the other user's higher rank may prevent it";

const groupEdge: Edge = {
  how: 'can edit group membership, and so raise their own access',
  moves: { join: true, 'add-role': true },
  ranked: true,
};

const userEdge: Edge = {
  how: "can edit end users' groups and passwords, and so raise their own access",
  moves: { join: true, 'end-user-password': password },
  ranked: true,
};

export const applicationUserEdge: Edge = {
  how: "can edit application users' groups and passwords, and so act as one",
  moves: { join: fromWhatItEdits, 'application-user-password': fromWhatItEdits },
  ranked: true,
};

const roleEdge: Edge = {
  how: 'can edit roles, and so raise their own access',
  moves: { 'edit-role': fromWhatItEdits },
};

export const axlEdge: Edge = {
  how: 'can change any role or group through AXL',
  moves: { join: true, 'add-role': true, 'edit-role': true },
  ranked: true,
};

const bulkEdge: Edge = {
  how: "can set users' groups in bulk, and so raise their own access",
  moves: { join: fromWhatItEdits },
};

const directoryEdge: Edge = {
  how: 'can choose the directory that supplies users, their groups and their passwords, and so raise their own access',
  moves: { join: fromWhatItEdits, 'end-user-password': fromWhatItEdits },
};

const credentialEdge: Edge = {
  how: "can set or export other users' credentials, and so act as one",
  moves: { 'end-user-password': fromWhatItEdits },
};

/** Administration pages on which update leads to more access, the most direct first. */
const pagesByEdge: readonly (readonly [Edge, readonly string[]])[] = [
  [groupEdge, ['Access Control Group web pages']],
  [userEdge, ['User web pages', 'End User web pages']],
  [applicationUserEdge, ['Application User Web Pages']],
  [roleEdge, ['Role web pages']],
  [
    bulkEdge,
    [
      'Bulk Insert Users',
      'Bulk Update Users',
      'Bulk Insert Phones with Users',
      'Bulk User Template',
      'Bulk Config Tool Import',
    ],
  ],
  [
    directoryEdge,
    [
      'LDAP System Configuration Page',
      'LDAP Directory Configuration Pages',
      'LDAP Authentication Configuration Page',
      'LDAP Custom Filter Configuration',
    ],
  ],
  [
    credentialEdge,
    ['Credential', 'Credential Policy Default', 'Bulk Reset Password/PIN', 'Bulk Config Tool Export'],
  ],
];

/** Those of the pages whose purpose is to administer access. */
export const administrationEdges = [groupEdge, userEdge, applicationUserEdge, roleEdge];

export const edges = pagesByEdge.map(([edge]) => edge);

const edgesByKey = new Map(
  pagesByEdge.flatMap(([edge, pages]) => pages.map((page) => [resourceKey(page), edge] as const)),
);

/** Of an administration page. Releases spell the group and role pages in several ways. */
export function edgeOf(resource: string): Edge | undefined {
  const key = resourceKey(resource);
  if (key.startsWith('usergroup')) return groupEdge;
  return key.startsWith('role') ? roleEdge : edgesByKey.get(key);
}

/** They set the rules of access without handing any out. */
const ruleSetting = new Set(
  ['Credential Policy', 'Enterprise Parameters web pages', 'User Rank web pages'].map(resourceKey),
);

export function setsRules(resource: string): boolean {
  return ruleSetting.has(resourceKey(resource));
}
