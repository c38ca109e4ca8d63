import { MOST_PUSHED } from '../../lib/protocols/dwn/extensions.ts';
import { isWrite, signatureOf } from '../../lib/protocols/dwn/messages.ts';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import { type RpcRequest, SERVER_FAILED, type Transport } from '../dwn/json-rpc.ts';
import type { ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';
import { discardBlob } from '../store/blobs.ts';
import { asEngineStream } from '../store/storage.ts';
import { type Entry, entriesIn, inTurn } from './entries.ts';
import { finishedUpload } from './uploads.ts';

type Status = Reply['status'];

const REMEMBERED_ECHOES = 5000;
const NOT_UPLOADED = { code: 503, detail: 'The upload of its data is not complete.' };

/** Does all that may take time. What it gives hands the change to the commit queue at once. */
async function prepare(context: ServerContext, tenant: string, entry: Entry): Promise<() => Promise<Status>> {
  const { changes, database } = context;
  const { message, data, seen, uploaded } = entry;
  if (isWrite(message) && (data || uploaded)) changes.requireSize(message, data?.length);
  const change = { ...(await changes.prepare(tenant, message, data)), seen };
  if (!uploaded || !isWrite(message)) return () => changes.commit(change);
  const expected = await changes.rehearse(change);
  if (expected.code >= 300) return async () => expected;
  const blob = await finishedUpload(context, tenant, message);
  if (!blob) return async () => NOT_UPLOADED;
  return () =>
    changes
      .commit({ ...change, data: asEngineStream(blob) })
      .finally(() => discardBlob(database.writer, blob.id));
}

/** Each message goes through the engine by itself, in the order given, and gets a status of its own. */
export async function push(context: ServerContext, request: RpcRequest, transport: Transport) {
  const echoes = transport.socket?.pushed;

  function statusOf(error: unknown): Status {
    if (error instanceof Refused) return error.status;
    context.log.error({ error }, 'A message of a batch failed');
    return { code: 500, detail: SERVER_FAILED };
  }

  async function judge(message: Entry['message'], start: () => Promise<Status>): Promise<Status> {
    echoes?.add(signatureOf(message));
    const status = await start().catch(statusOf);
    if (status.code !== 202) echoes?.delete(signatureOf(message));
    return status.code === 500 && status.detail !== SERVER_FAILED
      ? statusOf(new Error(status.detail))
      : status;
  }

  // The turn ends once the messages are queued, so the next batch is checked while this one is committed.
  const verdicts = await inTurn(transport, async () => {
    const { tenant, entries } = await entriesIn(context, request, transport, MOST_PUSHED);
    const prepared = await Promise.all(
      entries.map(async (entry) => ({
        message: entry.message,
        start: await prepare(context, tenant, entry).catch((error: unknown) => async () => statusOf(error)),
      })),
    );
    if (echoes && echoes.size > REMEMBERED_ECHOES) echoes.clear();
    return prepared.map(({ message, start }) => judge(message, start));
  });
  return { reply: { status: { code: 200, detail: 'OK' }, statuses: await Promise.all(verdicts) } };
}
