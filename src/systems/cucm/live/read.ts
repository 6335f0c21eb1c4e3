import type { Resource } from '../../../model/state.js';
import { AxlFault, type Axl } from './axl.js';
import { readPolicies } from './credential-policies.js';
import { readOverlap, type StoredOverlap } from './overlap.js';
import type { Rows, Sql } from './sql.js';

// Links come before what they join: whatever is created during the read is then never half there.
const unranked = {
  roleResources: { from: 'functionroleresourcemap', columns: ['fkfunctionrole', 'tkresource', 'permission'] },
  groupRoles: { from: 'functionroledirgroupmap', columns: ['fkdirgroup', 'fkfunctionrole'] },
  groupUsers: { from: 'enduserdirgroupmap', columns: ['fkdirgroup', 'fkenduser'] },
  groupApplicationUsers: { from: 'applicationuserdirgroupmap', columns: ['fkdirgroup', 'fkapplicationuser'] },
  applications: { from: 'typeapplication', columns: ['enum', 'name'] },
  resources: { from: 'typeresource', columns: ['enum', 'name', 'tkapplication'] },
  roles: { from: 'functionrole', columns: ['pkid', 'name', 'description', 'isstandard'] },
  groups: { from: 'dirgroup', columns: ['pkid', 'name', 'isstandard'] },
  users: { from: 'enduser', columns: ['pkid', 'userid', 'status'] },
  applicationUsers: { from: 'applicationuser', columns: ['pkid', 'name', 'isstandard'] },
} as const;

const ranked = {
  ...unranked,
  groups: { from: 'dirgroup', columns: [...unranked.groups.columns, 'minimumuserrank'] },
  users: { from: 'enduser', columns: [...unranked.users.columns, 'userrank'] },
  applicationUsers: { from: 'applicationuser', columns: [...unranked.applicationUsers.columns, 'userrank'] },
  ranks: { from: 'userrank', columns: ['enum'] },
} as const;

type Plain = Rows<typeof unranked>;

export type Tables = {
  readonly [Name in keyof Plain]: (Plain[Name][number] & { userrank?: string; minimumuserrank?: string })[];
} & { readonly ranks?: { enum: string }[] };

export interface Reading {
  readonly tables: Tables;
  readonly overlap: StoredOverlap;
  /** None when the account may not read them. */
  readonly policies: readonly Resource[];
}

async function readTables(axl: Axl, sql: Sql): Promise<Tables> {
  try {
    return await sql.select(ranked);
  } catch (error) {
    // Ranks came with 11.5(1)SU1. Informix names the table or column that an earlier build lacks.
    const rankless = error instanceof AxlFault && /userrank/i.test(error.text);
    if (!rankless || (await axl.version()).schema !== '11.5') throw error;
    return sql.select(unranked);
  }
}

/** One count, then one request per table and page, however many groups there are. */
export async function readCluster(axl: Axl, sql: Sql): Promise<Reading> {
  return {
    tables: await readTables(axl, sql),
    overlap: await readOverlap(axl),
    policies: await readPolicies(axl),
  };
}
