import { type Kysely, sql } from 'kysely';
import { COLUMN_TYPES, type Migrations, type Sql, type Tables } from '../store/schema.ts';

type ImportTables = {
  /** A row for each import that has begun. `mark` is what the old store had counted up to. */
  dwn_imports: { name: 'messages' | 'registrations'; mark: string; finished_at: number | null };
  /** `fingerprint` stands for the old messages that the tenant's plan was made from. `findings` is JSON. */
  dwn_imported_tenants: { did: string; fingerprint: string; copied: number; total: number; findings: string };
};

export const withImportTables = (db: Sql): Kysely<Tables & ImportTables> => db.withTables<ImportTables>();

export const IMPORT_MIGRATIONS: Migrations = {
  async '0002_import'(db, dialect) {
    const { key } = COLUMN_TYPES[dialect];
    await sql
      .raw(`create table dwn_imports (name ${key} primary key, mark text not null, finished_at bigint)`)
      .execute(db);
    await sql
      .raw(`create table dwn_imported_tenants (did ${key} primary key, fingerprint text not null,
        copied bigint not null, total bigint not null, findings text not null)`)
      .execute(db);
  },
};
