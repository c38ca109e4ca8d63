// Finds the store of the first release, and copies it once. docs/server-upgrade.md has the operator's view.
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { sql } from 'kysely';
import { SECOND, sleep } from '../../lib/base/time.ts';
import type { ServerContext } from '../module.ts';
import { copyTenant } from './copy-tenant.ts';
import type { Finding } from './mend.ts';
import { openPostgresStore } from './released-postgres.ts';
import type { ReleasedStore } from './released-store.ts';
import { withImportTables } from './tables.ts';

const REPORT = 'import-report.jsonl';
const PROGRESS_EVERY = 2 * SECOND;
const RETRY_AFTER = 0.25 * SECOND;

interface OldStore {
  /** Undefined while another process has it. */
  open(): Promise<ReleasedStore | undefined>;
  /** Changes when the old server stores a message. LevelDB needs none: its lock keeps that server out. */
  mark(): Promise<string>;
}

async function findOldStore({ settings, database }: ServerContext): Promise<OldStore | undefined> {
  const { storeUrl } = settings.released;
  if (settings.databaseUrl) {
    const first = async (query: string): Promise<unknown> =>
      (await sql.raw<{ value: unknown }>(query).execute(database.reader)).rows[0]?.value;
    if (!(await first(`select to_regclass('"messageStoreMessages"') as value`))) return undefined;
    return {
      open: () => openPostgresStore(storeUrl),
      mark: async () => String(await first('select max(id) as value from "messageStoreMessages"')),
    };
  }
  const { host, pathname } = new URL(storeUrl);
  const folder = resolve(settings.dataDir, host + pathname);
  if (!existsSync(join(folder, 'MESSAGESTORE'))) return undefined;
  return {
    open: async () => (await import('./released-level.ts')).openLevelStore(folder),
    mark: async () => '',
  };
}

async function copyTenants(context: ServerContext, source: ReleasedStore): Promise<void> {
  const tenants = await source.tenants();
  context.log.info({ tenants: tenants.length }, 'Importing the store of version 0.1.0. The old copy stays.');
  let reportAt = 0;
  for (const [index, tenant] of tenants.entries()) {
    function onProgress(copied: number, messages: number): void {
      if (Date.now() < reportAt) return;
      reportAt = Date.now() + PROGRESS_EVERY;
      context.log.info({ tenant: index + 1, tenants: tenants.length, copied, messages }, 'Importing.');
    }
    await copyTenant({ ...context, source, tenant, onProgress });
  }
}

async function report({ database, settings, log }: ServerContext): Promise<void> {
  const tenants = await withImportTables(database.reader)
    .selectFrom('dwn_imported_tenants')
    .selectAll()
    .orderBy('did')
    .execute();
  const findings = tenants.flatMap(({ did, findings }) =>
    (JSON.parse(findings) as Finding[]).map((finding) => ({ tenant: did, ...finding })),
  );
  const unmended = findings.filter(({ outcome }) => outcome !== 'mended');
  for (const finding of unmended) log.warn(finding, 'A damaged record could not be mended.');
  if (findings.length > 0) {
    const file = join(settings.dataDir, REPORT);
    await writeFile(file, findings.map((finding) => `${JSON.stringify(finding)}\n`).join('')).then(
      () => log.info({ file }, 'Listed the damaged records.'),
      // A server on PostgreSQL may have no folder to write to.
      () =>
        log.warn(
          { file },
          'The list of damaged records could not be written. The table dwn_imported_tenants has it.',
        ),
    );
  }
  const messages = tenants.reduce((sum, { total }) => sum + total, 0);
  const counts = {
    tenants: tenants.length,
    messages,
    mended: findings.length - unmended.length,
    unmended: unmended.length,
  };
  log.info(counts, 'Copied the old store.');
}

/** Resolves when the import has ended, in this process or in another. */
export async function importMessages(context: ServerContext): Promise<void> {
  const { database, log, signal } = context;
  const db = withImportTables(database.writer);
  const readState = () =>
    db.selectFrom('dwn_imports').selectAll().where('name', '=', 'messages').executeTakeFirst();
  const old = await findOldStore(context);
  // Read before the state: another process notes that it has begun, and only then stores anything.
  const isInUse = await db.selectFrom('dwn_tenants').select('did').limit(1).executeTakeFirst();
  const state = await readState();
  if (state?.finished_at) {
    if (!old || (await old.mark()) === state.mark) return;
    return log.warn(
      'Version 0.1.0 has changed its tables since they were imported. Those changes are not served.',
    );
  }
  if (!old) {
    if (!state) return;
    throw new Error('The import of the old store has not ended, and that store is gone. Put it back.');
  }
  if (isInUse && !state) {
    return log.warn(
      'A store of version 0.1.0 is here too. It is not imported, since this one is already in use.',
    );
  }

  const mark = await old.mark();
  let source = await old.open();
  if (!source)
    log.warn('Waiting for another process, which has the old store open. If it is the old server, stop it.');
  while (!source) {
    await sleep(RETRY_AFTER, signal);
    signal.throwIfAborted();
    if ((await readState())?.finished_at) return;
    source = await old.open();
  }
  try {
    if ((await readState())?.finished_at) return;
    await db
      .insertInto('dwn_imports')
      .values({ name: 'messages', mark })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await copyTenants(context, source);
    if ((await old.mark()) !== mark) {
      throw new Error('The old server stored messages during the import. Stop it, and start this one again.');
    }
    await report(context);
    await db
      .updateTable('dwn_imports')
      .set({ mark, finished_at: Date.now() })
      .where('name', '=', 'messages')
      .execute();
  } finally {
    await source.close();
  }
}
