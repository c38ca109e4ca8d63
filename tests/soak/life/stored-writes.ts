import { join } from 'node:path';
import Libsql from 'libsql';

/**
 * A proxy cannot read the writes that go to `bearer-wallet serve` in batches or over a socket, and the server
 * forgets those that are replaced. So a trigger in its database notes each one that it stores.
 */
export function watchStoredWrites({ dataDir }) {
  const db = new Libsql(join(dataDir, 'dwn.sqlite'));
  db.exec(`pragma busy_timeout = 10000;
    create table ever_stored (id text, time text);
    create index ever_stored_by_id on ever_stored (id);
    create trigger note_stored after insert on dwn_events begin
      insert into ever_stored values (new.indexes ->> 'recordId', new.indexes ->> 'messageTimestamp');
    end`);
  const find = db.prepare('select 1 from ever_stored where id = ? and time = ?');
  return { has: ({ id, time }) => find.all(id, time).length > 0, stop: () => db.close() };
}
