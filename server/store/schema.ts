import { type Generated, type Kysely, type Migration, sql } from 'kysely';

export type Dialect = 'sqlite' | 'postgres';

/** A module adds its own tables with `db.writer.withTables<…>()`. Times are milliseconds since 1970. */
export interface Tables {
  /** Each DID that has stored something. `position` is the last one that its log gave out. */
  dwn_tenants: { did: string; position: number; messages: number; bytes: number; changed_at: number };
  dwn_messages: {
    id: Generated<number>;
    key: string;
    tenant: string;
    cid: string;
    json: string;
    encoded_data: string | null;
    indexes: string;
  };
  dwn_terms: { term: string; message_id: number };
  dwn_events: { key: string; tenant: string; position: number; cid: string; indexes: string };
  /** Large data. It has a `key` while a record holds it, and else an `expires_at`. */
  dwn_blobs: { id: string; tenant: string; key: string | null; size: number; expires_at: number | null };
  dwn_chunks: { blob_id: string; number: number; bytes: Uint8Array };
  dwn_registrations: { did: string; terms_hash: string | null };
  /** The DIDs that a private server lets in. */
  dwn_members: { did: string; invitation: string | null };
  dwn_invitations: { code_hash: string; uses_left: number; expires_at: number };
  /** Short-lived values that all processes must see. */
  dwn_values: { key: string; value: string; expires_at: number };
}

export type Sql = Kysely<Tables>;

/** By name, which starts with a four-digit number. A released migration never changes. */
export type Migrations = Record<string, (db: Sql, dialect: Dialect) => ReturnType<Migration['up']>>;

/** Column types that differ. A `key` compares byte by byte, whatever the database's collation. */
export const COLUMN_TYPES = {
  sqlite: { key: 'text', bytes: 'blob', serial: 'integer', clustered: 'without rowid' },
  postgres: {
    key: 'text collate "C"',
    bytes: 'bytea',
    serial: 'bigint generated always as identity',
    clustered: '',
  },
};

export const STORE_MIGRATIONS: Migrations = {
  async '0001_store'(db, dialect) {
    const { key, bytes, serial, clustered } = COLUMN_TYPES[dialect];
    const statements = [
      `create table dwn_tenants (did ${key} primary key, position bigint not null,
        messages bigint not null, bytes bigint not null, changed_at bigint not null)`,
      `create table dwn_messages (id ${serial} primary key, key ${key} not null unique, tenant text not null,
        cid text not null, indexes text not null, json text not null, encoded_data text)`,
      `create table dwn_terms (term ${key} not null, message_id bigint not null,
        primary key (term, message_id)) ${clustered}`,
      `create table dwn_events (key ${key} primary key, tenant ${key} not null, position bigint not null,
        cid text not null, indexes text not null)`,
      'create index dwn_events_in_order on dwn_events (tenant, position, cid)',
      `create table dwn_blobs (id ${key} primary key, tenant ${key} not null, key ${key} unique,
        size bigint not null, expires_at bigint)`,
      'create index dwn_blobs_by_expiry on dwn_blobs (expires_at)',
      'create index dwn_blobs_by_tenant on dwn_blobs (tenant)',
      `create table dwn_chunks (blob_id ${key} not null references dwn_blobs (id), number integer not null,
        bytes ${bytes} not null, primary key (blob_id, number))`,
      `create table dwn_registrations (did ${key} primary key, terms_hash text)`,
      `create table dwn_members (did ${key} primary key, invitation text)`,
      `create table dwn_invitations (code_hash ${key} primary key, uses_left integer not null,
        expires_at bigint not null)`,
      `create table dwn_values (key ${key} primary key, value text not null, expires_at bigint not null)`,
    ];
    // Record data is mostly compressed or encrypted already.
    if (dialect === 'postgres') statements.push('alter table dwn_chunks alter bytes set storage external');
    for (const statement of statements) await sql.raw(statement).execute(db);
  },
};
