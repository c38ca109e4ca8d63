// Fills a store directly, since a million writes over HTTP would take too long. The rows have the size, the
// index entries and the log entries of real ones, and are served like them. Their signatures do not verify.
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { sql } from 'kysely';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { eventLogOn } from '../../../lib/protocols/dwn/store/event-log.ts';
import { messageStoreOn } from '../../../lib/protocols/dwn/store/message-store.ts';
import { PREFIX_LENGTH, prefixOf, termsOf } from '../../../lib/protocols/dwn/store/terms.ts';
import { createStore } from '../../../server/store/store.ts';
import { createClock, dataOf, messagesBy } from '../../support/dwn-messages.ts';
import { AS_NOTE } from './setup.ts';

const BATCH = 1000;

/** Stores one signed write of 100 bytes `count` times, each with its own dates and record id. */
export async function fillTenant(database, person, count) {
  const now = createClock(Date.UTC(2020, 0, 1));
  const { message: model, data } = await messagesBy(person, now).write(dataOf('filler', 100), AS_NOTE);
  const modelIndexes = await (await RecordsWrite.parse(model)).constructIndexes(true);
  const encodedData = data.toString('base64url');
  for (let done = 0; done < count; done += BATCH) {
    await createStore(database).change(person.did, async ({ draft }) => {
      for (let left = Math.min(BATCH, count - done); left > 0; left--) {
        const time = now();
        const dates = { dateCreated: time, messageTimestamp: time };
        const descriptor = { ...model.descriptor, ...dates };
        const recordId = cidOf({ ...descriptor, author: person.did });
        const message = { ...model, descriptor, recordId, contextId: recordId };
        const indexes = { ...modelIndexes, ...dates, recordId, contextId: recordId, entryId: recordId };
        await messageStoreOn(draft).put(person.did, { ...message, encodedData }, indexes);
        await eventLogOn(draft).append(person.did, cidOf(message), indexes);
      }
    });
    await new Promise(setImmediate);
  }
}

/**
 * Copies the only tenant's rows to other tenants, in SQL. Index entries get each tenant's true prefixes, but
 * for those by context, which differ for every record and get a made-up one.
 */
export async function copyToTenants({ writer, dialect }, model, dids) {
  const run = (text) => sql.raw(text).execute(writer);
  const { rows } = await run('select id, cid, indexes from dwn_messages order by id');
  const [protocol, write] = [rows[0], rows.at(-1)];
  const prefixes = (did) =>
    [protocol, write]
      .flatMap(({ cid, indexes }) => termsOf(did, cid, JSON.parse(indexes)))
      .map((term) => term.slice(0, PREFIX_LENGTH));
  const tables = ['messages', 'terms', 'events', 'tenants'];
  for (const table of tables) await run(`create table model_${table} as select * from dwn_${table}`);

  const statementsFor = (did, index) => {
    const offset = (index + 1) * write.id;
    const key = `'${prefixOf(did)}' || cid`;
    const own = prefixes(did);
    const cases = prefixes(model).map((prefix, at) => `when '${prefix}' then '${own[at]}'`);
    return [
      `insert into dwn_messages (id, key, tenant, cid, indexes, json, encoded_data)
        ${dialect === 'postgres' ? 'overriding system value' : ''}
        select id + ${offset}, ${key}, '${did}', cid, indexes, json, encoded_data from model_messages`,
      `insert into dwn_terms select case substr(term, 1, ${PREFIX_LENGTH}) ${cases.join(' ')}
        else '${prefixOf(did).slice(0, 4)}' || substr(term, 5, ${PREFIX_LENGTH - 4}) end
        || substr(term, ${PREFIX_LENGTH + 1}), message_id + ${offset} from model_terms`,
      `insert into dwn_events (key, tenant, position, cid, indexes) select ${key}, '${did}', position, cid, indexes from model_events`,
      `insert into dwn_tenants (did, position, messages, bytes, changed_at)
        select '${did}', position, messages, bytes, changed_at from model_tenants`,
    ];
  };

  if (dialect === 'postgres') {
    // All in one request, so that PostgreSQL works on while this process fills SQLite.
    await run(dids.flatMap(statementsFor).join(';'));
    await run(`select setval(pg_get_serial_sequence('dwn_messages', 'id'), ${(dids.length + 1) * write.id})`);
  } else {
    await run('pragma synchronous = off');
    for (const statements of dids.map(statementsFor)) {
      for (const statement of statements) await run(statement);
      await new Promise(setImmediate);
    }
  }
  for (const table of tables) await run(`drop table model_${table}`);
}

/** Leaves no work of the filling to be done during the measuring. */
export async function settle({ writer, dialect }) {
  const statements =
    dialect === 'postgres' ? ['vacuum analyze', 'checkpoint'] : ['pragma wal_checkpoint(truncate)'];
  for (const statement of statements) await sql.raw(statement).execute(writer);
}
