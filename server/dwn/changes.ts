// The steps from a message that changes a DWN to its verdict. The processor and the batches share them.
import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { formatBytes } from '../../lib/base/format.ts';
import { type Change, prepareChanges } from '../../lib/protocols/dwn/change.ts';
import type { Gate } from '../access/gate.ts';
import type { Metrics } from '../metrics.ts';
import type { ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';
import { asEngineStream } from '../store/storage.ts';
import { createCommitQueue } from './commit-queue.ts';
import { judge } from './judge.ts';
import type { Changes } from './types.ts';

export function statedSize(message: GenericMessage): number {
  const { dataSize } = message.descriptor as { dataSize?: unknown };
  return typeof dataSize === 'number' ? dataSize : 0;
}

export function createChanges(
  context: Omit<ServerContext, 'changes'>,
  gate: Gate,
  metrics: Metrics,
): Changes {
  const { recordBytes, quotaBytes } = context.settings.limits;
  return {
    commit: createCommitQueue(context, metrics),
    async admit(tenant) {
      const refusal = await gate.refusal(tenant);
      if (refusal) throw refusal;
    },
    requireSize(message, sent = 0) {
      if (Math.max(statedSize(message), sent) <= recordBytes) return;
      const detail = `This server takes no record larger than ${formatBytes(recordBytes)}.`;
      throw new Refused({ reason: 'recordTooLarge', limit: recordBytes }, detail);
    },
    async prepare(tenant, message, data) {
      const [change] = await prepareChanges(tenant, [{ message, data }], { resolver: context.resolver });
      return change as Change;
    },
    rehearse(change) {
      const { dataCid, dataSize } = (change.message as RecordsWriteMessage).descriptor;
      const data = asEngineStream({ id: '', size: dataSize, dataCid });
      return context.store.read(change.tenant, async (draft, db) => {
        const usage = db.selectFrom('dwn_tenants').select('bytes').where('did', '=', change.tenant);
        const usedBytes = (await usage.executeTakeFirst())?.bytes ?? 0;
        return (await judge({ draft, usedBytes }, { ...change, data }, quotaBytes)).status;
      });
    },
  };
}
