import type { Connection, ConnectionOptions, LiveBackend } from '../../../model/backend.js';
import { caseless } from '../../../model/names.js';
import type { State } from '../../../model/state.js';
import { highestRank, ownAccount } from '../cluster.js';
import { openAxl } from './axl.js';
import { check } from './check.js';
import { diagnose } from './diagnose.js';
import { awaitedMinimum } from './overlap.js';
import { readCluster } from './read.js';
import type { Session } from './session.js';
import { openSql } from './sql.js';
import { numberingOf, stateOf } from './translate.js';
import { write } from './write.js';

function connect(options: ConnectionOptions): Connection {
  const axl = openAxl(options);
  const sql = openSql(axl, options);
  let session: Session | undefined;

  async function read(): Promise<State> {
    const reading = await readCluster(axl, sql);
    const state = stateOf(reading, options.config.username);
    session = {
      axl,
      sql,
      numbering: numberingOf(reading.tables),
      applicationUsers: new Set(reading.tables.applicationUsers.map(({ name }) => caseless(name))),
      accountRank: ownAccount(state)?.rank ?? highestRank,
    };
    return state;
  }

  return {
    read,
    async write(step) {
      if (!session) throw new Error('A write must follow a read.');
      return write(session, step);
    },
    obstacles: (changes) => Promise.resolve(awaitedMinimum(changes)),
    diagnose: () => diagnose(axl, sql, options.config),
    close: () => axl.close(),
  };
}

export const live: LiveBackend = { check, connect };
