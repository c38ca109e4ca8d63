// Comparison by ranges: see docs/sync-extensions.md.

import { sql } from 'kysely';
import * as v from 'valibot';
import { answerRanges, QuestionsSchema, type RangeSource } from '../../lib/protocols/dwn/ranges/answer.ts';
import { COMPARE_METHOD, type Listed, MOST_RANGES, RANGES } from '../../lib/protocols/dwn/ranges/range.ts';
import { messageKey } from '../../lib/protocols/dwn/store/terms.ts';
import { jsonIn } from '../dwn/json-body.ts';
import { RpcError } from '../dwn/json-rpc.ts';
import { authorizeTenant } from '../dwn/tenant-proof.ts';
import type { ServerModule } from '../module.ts';
import type { Database } from '../store/database.ts';
import { endOfLog } from '../store/log.ts';
import type { Sql } from '../store/schema.ts';

const LARGEST_BODY = 262_144;

/** A log's keys end in the CID, so their index holds each tenant's CIDs in order. */
function logOf({ dialect }: Database, db: Sql, tenant: string): RangeSource {
  const inRange = (from: string, to: string) =>
    sql`dwn_events where key >= ${messageKey(tenant, from)} and key < ${messageKey(tenant, to)}`;
  const join = sql.raw(dialect === 'sqlite' ? 'group_concat' : 'string_agg');
  const cidStart = sql.lit(messageKey(tenant, '').length + 1);
  return {
    // As one text, because the drivers take far longer over a row than the databases do.
    async cids(from, to) {
      const { rows } = await sql<{
        cids: string | null;
      }>`select ${join}(substr(key, ${cidStart}), ',') as cids
        from (select key from ${inRange(from, to)} order by key) as sorted`.execute(db);
      // Neither database promises to join in order.
      return rows[0]?.cids?.split(',').sort() ?? [];
    },
    async list(from, to) {
      const query = sql<{ cid: string; position: number }>`select cid, position from ${inRange(from, to)}`;
      return (await query.execute(db)).rows.map(({ cid, position }): Listed => [cid, position]);
    },
  };
}

export const rangesModule: ServerModule = {
  extension: RANGES,
  async start(context) {
    const { database } = context;

    context.methods.set(COMPARE_METHOD, async (request, { body }) => {
      const { tenant, status } = await authorizeTenant(context, request);
      if (status.code !== 200) return { reply: { status } };
      const ranges = v.safeParse(QuestionsSchema, await jsonIn(body, LARGEST_BODY), { abortEarly: true });
      if (!ranges.success) {
        const rule = `The body must list 1 to ${MOST_RANGES} ranges, in order and apart.`;
        throw new RpcError('invalidParams', rule);
      }
      return database.snapshot(async (db) => {
        const answers = await answerRanges(logOf(database, db, tenant), ranges.output);
        return { reply: { status, answers, cursor: await endOfLog(db, tenant) } };
      });
    });
    return undefined;
  },
};
