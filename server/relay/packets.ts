// The signed did:dht packets that the server keeps: its tenants' for good, and strangers' for a while.
import { type Kysely, sql } from 'kysely';
import { DAY } from '../../lib/base/time.ts';
import { isNewer, type SignedPacket, sequenceOf } from '../../lib/protocols/did/dht/signed-packet.ts';
import type { Database } from '../store/database.ts';
import { COLUMN_TYPES, type Migrations, type Sql, type Tables } from '../store/schema.ts';

type PacketTables = {
  dwn_packets: {
    did: string;
    /** Null for a tenant whose packet is still to be looked up. */
    packet: SignedPacket | null;
    /** When it was last put here or found elsewhere. */
    seen_at: number;
    publish_at: number;
    /** 1 from when it is put here until it is passed on. */
    is_unsent: number;
  };
};

export const MAX_STRANGERS = 10_000;
const STRANGER_LIFETIME = DAY;
const ADDITIONS_PER_TRIM = 100;

export const PACKET_MIGRATIONS: Migrations = {
  async '0003_packets'(db, dialect) {
    await sql
      .raw(`create table dwn_packets (did ${COLUMN_TYPES[dialect].key} primary key, packet text,
        seen_at bigint not null, publish_at bigint not null, is_unsent integer not null)`)
      .execute(db);
    await sql`create index dwn_packets_by_turn on dwn_packets (publish_at)`.execute(db);
  },
};

const withPackets = (db: Sql): Kysely<Tables & PacketTables> => db.withTables<PacketTables>();
const IS_TENANT = sql<boolean>`exists (select 1 from dwn_tenants where dwn_tenants.did = dwn_packets.did)`;

export type Packets = ReturnType<typeof createPackets>;
export type Verdict = 'stored' | 'known' | 'older' | 'unexpected';

export function createPackets(database: Database) {
  const [reader, writer] = [withPackets(database.reader), withPackets(database.writer)];
  let additions = 0;

  const rowOf = (db: typeof reader, did: string) =>
    db.selectFrom('dwn_packets').selectAll().where('did', '=', did).executeTakeFirst();

  /** Forgets the strangers that are too old, or too many. */
  async function trim(): Promise<void> {
    await sql`delete from dwn_packets where not ${IS_TENANT} and (seen_at < ${Date.now() - STRANGER_LIFETIME}
      or did in (select did from dwn_packets where not ${IS_TENANT}
        order by seen_at desc limit ${Number.MAX_SAFE_INTEGER} offset ${MAX_STRANGERS}))`.execute(writer);
  }

  /** Keeps a verified packet unless a newer one is here. `expected` is the sequence number that must be here. */
  async function keep(
    did: string,
    packet: SignedPacket,
    how: { wasPut: boolean; expected?: string },
  ): Promise<Verdict> {
    const verdict = await database.writer.transaction().execute(async (transaction): Promise<Verdict> => {
      await database.lock(transaction, `packet ${did}`);
      const db = withPackets(transaction);
      const row = await rowOf(db, did);
      const known = row?.packet ?? undefined;
      const now = Date.now();
      if (known === packet) {
        await db.updateTable('dwn_packets').set({ seen_at: now }).where('did', '=', did).execute();
        return 'known';
      }
      if (known && how.expected !== undefined && how.expected !== String(sequenceOf(known)))
        return 'unexpected';
      if (!isNewer(packet, known)) return 'older';
      const values = {
        packet,
        seen_at: now,
        publish_at: Math.min(now, row?.publish_at ?? now),
        is_unsent: Number(how.wasPut),
      };
      await db
        .insertInto('dwn_packets')
        .values({ did, ...values })
        .onConflict((conflict) => conflict.column('did').doUpdateSet(values))
        .execute();
      return 'stored';
    });
    if (verdict === 'stored' && ++additions % ADDITIONS_PER_TRIM === 0) await trim();
    return verdict;
  }

  /** The DID whose turn it is to be published, which no process gets again before `until`. Tenants come first. */
  async function claim(until: number): Promise<string | undefined> {
    for (;;) {
      const due = reader
        .selectFrom('dwn_packets')
        .select(['did', 'publish_at'])
        .where('publish_at', '<=', Date.now())
        .orderBy('publish_at')
        .limit(1);
      const next =
        (await due.where(IS_TENANT).executeTakeFirst()) ??
        (await due.where('is_unsent', '=', 1).executeTakeFirst());
      if (!next) return undefined;
      const { numUpdatedRows } = await writer
        .updateTable('dwn_packets')
        .set({ publish_at: until })
        .where('did', '=', next.did)
        .where('publish_at', '=', next.publish_at)
        .executeTakeFirstOrThrow();
      if (numUpdatedRows > 0n) return next.did;
    }
  }

  return {
    keep,
    claim,
    trim,
    get: async (did: string): Promise<SignedPacket | undefined> =>
      (await rowOf(reader, did))?.packet ?? undefined,

    /** Leaves a packet that has arrived meanwhile due. */
    async publishAgainAt(did: string, packet: SignedPacket, time: number): Promise<void> {
      await writer
        .updateTable('dwn_packets')
        .set({ publish_at: time, is_unsent: 0 })
        .where('did', '=', did)
        .where('packet', '=', packet)
        .execute();
    },

    /** Gives a turn to each did:dht tenant without a packet, as all are after an import. */
    async addMissingTenants(): Promise<void> {
      await sql`insert into dwn_packets (did, seen_at, publish_at, is_unsent)
        select did, 0, 0, 0 from dwn_tenants where did like 'did:dht:%' on conflict do nothing`.execute(
        writer,
      );
    },

    async remove(did: string, { onlyIfEmpty = false } = {}): Promise<void> {
      const removal = writer.deleteFrom('dwn_packets').where('did', '=', did);
      await (onlyIfEmpty ? removal.where('packet', 'is', null) : removal).execute();
    },
  };
}
