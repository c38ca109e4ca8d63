import pg from 'pg';

const TABLES = ['messageStoreMessages', 'messageStoreRecordsTags', 'eventLogMessages', 'dataStore'];

// To `text`, which rewrites no row. Later starts find nothing to change, and take no lock.
const WIDEN = `DO $$ DECLARE narrow record; BEGIN
  FOR narrow IN SELECT table_name, column_name FROM information_schema.columns
    WHERE table_schema = current_schema() AND data_type = 'character varying'
      AND table_name IN (${TABLES.map((name) => `'${name}'`).join(', ')})
    ORDER BY table_name
  LOOP
    EXECUTE format('ALTER TABLE %I ALTER COLUMN %I TYPE text', narrow.table_name, narrow.column_name);
  END LOOP;
END $$`;

/**
 * The published server's tables take 100 characters for a DID and 30 for a data format or a tag's name.
 * That refuses every message of a did:jwk, and ordinary records such as a spreadsheet.
 */
export async function widenColumns(storeUrls: string[]): Promise<void> {
  for (const connectionString of new Set(storeUrls.filter((url) => url.startsWith('postgres:')))) {
    const client = new pg.Client({ connectionString });
    await client.connect();
    await client.query(WIDEN).finally(() => client.end());
  }
}
