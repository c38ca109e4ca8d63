// Short-lived values in the database, so that every process sees them.
import type { Sql } from './schema.ts';

/** For a value that stays. */
export const FOREVER = 2 ** 48;

const rowOf = (key: string, value: string, lifetime: number) => ({
  key,
  value,
  expires_at: Date.now() + lifetime,
});

export async function setValue(db: Sql, key: string, value: string, lifetime: number): Promise<void> {
  const row = rowOf(key, value, lifetime);
  await db
    .insertInto('dwn_values')
    .values(row)
    .onConflict((conflict) => conflict.column('key').doUpdateSet(row))
    .execute();
}

/** False where the key has a value already. */
export async function addValue(db: Sql, key: string, value: string, lifetime: number): Promise<boolean> {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto('dwn_values')
    .values(rowOf(key, value, lifetime))
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}

export async function getValue(db: Sql, key: string): Promise<string | undefined> {
  const query = db.selectFrom('dwn_values').select('value').where('key', '=', key);
  return (await query.where('expires_at', '>', Date.now()).executeTakeFirst())?.value;
}

/** Only one caller gets it. */
export async function takeValue(db: Sql, key: string): Promise<string | undefined> {
  const row = await db.deleteFrom('dwn_values').where('key', '=', key).returningAll().executeTakeFirst();
  return row && row.expires_at > Date.now() ? row.value : undefined;
}

export async function countValues(db: Sql, prefix: string): Promise<number> {
  const { count } = await db
    .selectFrom('dwn_values')
    .select((row) => row.fn.countAll<number>().as('count'))
    .where('key', '>=', prefix)
    .where('key', '<', `${prefix}~`)
    .where('expires_at', '>', Date.now())
    .executeTakeFirstOrThrow();
  return count;
}

export async function discardExpiredValues(db: Sql): Promise<void> {
  await db.deleteFrom('dwn_values').where('expires_at', '<', Date.now()).execute();
  await db.deleteFrom('dwn_invitations').where('expires_at', '<', Date.now()).execute();
}
