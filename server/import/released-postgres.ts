// The tables that dwn-sql-store made for the first release. They lie beside ours, and are only read.
import pg from 'pg';
import { connectionOptions } from '../store/postgres.ts';
import { decodeMessage, MissingData, type OldRow, type ReleasedStore } from './released-store.ts';

const PAGE = 200;
/** A row holds a record's whole data. PostgreSQL unpacks a compressed one from its start for each slice. */
const SLICE = 8 * 2 ** 20;
const COLUMNS = 'id, "encodedMessageBytes" as bytes, "encodedData" as data, "isLatestBaseState" as latest';

interface Stored {
  id: number;
  bytes: Buffer;
  data: string | null;
  latest: boolean | null;
}

function oldRowOf({ id, bytes, data, latest }: Stored): OldRow {
  const { message, encodedData } = decodeMessage(bytes);
  return { key: String(id), message, encodedData: data ?? encodedData, wasCurrent: latest ?? undefined };
}

export async function connectTo(url: string): Promise<pg.Client> {
  const client = new pg.Client(connectionOptions(url));
  // The next query reports a broken connection.
  client.on('error', () => {});
  await client.connect();
  return client;
}

/** Undefined while another process has the store open. */
export async function openPostgresStore(url: string): Promise<ReleasedStore | undefined> {
  const client = await connectTo(url);
  const select = async <Row extends object>(text: string, ...values: unknown[]): Promise<Row[]> =>
    (await client.query<Row>(text, values)).rows;
  try {
    const [lock] = await select<{ taken: boolean }>(
      `select pg_try_advisory_lock(hashtext('dwn import'), hashtext(current_schema())) as taken`,
    );
    if (!lock?.taken) return void (await client.end());
    await client.query(`set statement_timeout = 0; set idle_in_transaction_session_timeout = 0;
      begin isolation level repeatable read read only`);
    // The old log has no index by tenant, so a cursor reads it once for all of them.
    await client.query(`declare log scroll cursor for select "messageCid" as cid from "eventLogMessages"
      order by tenant collate "C", watermark`);
  } catch (error) {
    await client.end();
    throw error;
  }
  let logRanges: { tenant: string; start: string; count: string }[] | undefined;

  async function rowsByKey(_tenant: string, keys: string[]): Promise<OldRow[]> {
    const rows = await select<Stored>(
      `select ${COLUMNS} from "messageStoreMessages" where id = any($1) order by id`,
      keys,
    );
    return rows.map(oldRowOf);
  }

  return {
    rowsByKey,
    close: () => client.end(),

    async tenants() {
      const rows = await select<{ tenant: string }>(
        'select distinct tenant from "messageStoreMessages" order by 1',
      );
      return rows.map(({ tenant }) => tenant);
    },

    async *rows(tenant) {
      const ids = await select<{ id: number }>(
        'select id from "messageStoreMessages" where tenant = $1 order by id',
        tenant,
      );
      for (let at = 0; at < ids.length; at += PAGE) {
        yield* await rowsByKey(
          tenant,
          ids.slice(at, at + PAGE).map(({ id }) => String(id)),
        );
      }
    },

    async log(tenant) {
      logRanges ??= await select(`select tenant, count(*),
        sum(count(*)) over (order by tenant collate "C") - count(*) as start from "eventLogMessages" group by tenant`);
      const range = logRanges.find((candidate) => candidate.tenant === tenant);
      if (!range) return [];
      await client.query(`move absolute ${Number(range.start)} in log`);
      return (await select<{ cid: string }>(`fetch ${Number(range.count)} from log`)).map(({ cid }) => cid);
    },

    async *data(tenant, recordId, dataCid) {
      for (let start = 1; ; start += SLICE) {
        const [row] = await select<{ slice: Buffer }>(
          `select substring(data from $4::integer for ${SLICE}) as slice from "dataStore"
            where tenant = $1 and "recordId" = $2 and "dataCid" = $3`,
          tenant,
          recordId,
          dataCid,
          start,
        );
        if (!row) throw new MissingData();
        yield row.slice;
        if (row.slice.length < SLICE) return;
      }
    },
  };
}
