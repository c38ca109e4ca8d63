import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';

import { isWrite, recordIdOf } from '../../protocols/dwn/messages.ts';
import { dataCidOf } from '../../protocols/dwn/sdk/content-ids.ts';
import type { MessageWithData } from '../../protocols/dwn/types.ts';
import type { Delivery, SendResult } from '../../provider/types.ts';
import { siteMethod } from '../../runtime/methods.ts';
import type { DwnCall } from '../../runtime/transports/sites/call.ts';
import { deleteRecord } from '../apps/dwn/delete.ts';
import { ACCEPTED, invalid } from '../apps/dwn/engine.ts';
import { forwardWrite } from '../apps/dwn/forward.ts';
import { Did, lookupRequest, queryRequest } from '../apps/dwn/requests.ts';
import type { SiteDwn } from '../apps/dwn/site-dwn.ts';
import { subscribe } from '../apps/dwn/subscribe.ts';
import type { CallContext } from '../apps/dwn/types.ts';
import { rowFor } from './outbox/rows.ts';
import type { Sharing } from './sharing.ts';

const QUEUED = { code: 202, detail: 'Queued' };

const signedMessage = v.looseObject({ descriptor: v.looseObject({ method: v.string() }) });
const author = v.optional(v.string());

const queueRequest = v.object({
  author,
  target: v.optional(Did),
  rawMessage: signedMessage,
  initialWrite: v.optional(signedMessage),
});
const deliveriesRequest = v.object({ author, recordId: v.string() });

/** Takes a message through the gate as a send would, and resolves what would have gone out. */
async function admitted(
  context: CallContext,
  rawMessage: v.InferOutput<typeof signedMessage>,
): Promise<MessageWithData> {
  let admittedEntry: MessageWithData | undefined;
  const send: CallContext['send'] = async (_context, _target, entry) => {
    admittedEntry = entry;
    return ACCEPTED;
  };
  const operation = rawMessage.descriptor.method === 'Delete' ? deleteRecord : forwardWrite;
  await operation({ ...context, send }, { rawMessage });
  if (!admittedEntry) throw invalid('a delete can be queued only together with its record’s first write.');
  return admittedEntry;
}

export function sharingSiteMethods({ siteDwn, sharing }: { siteDwn: SiteDwn; sharing: Sharing }) {
  const { outbox, following } = sharing;
  async function queue(request: v.InferOutput<typeof queueRequest>, call: DwnCall): Promise<SendResult> {
    const context = await siteDwn.contextOf(
      { author: request.author, target: request.target, remote: true },
      call,
    );
    const withoutData = { ...context, call: { ...call, readData: undefined } };
    const first = request.initialWrite && (await admitted(withoutData, request.initialWrite)).message;
    const { message, data } = await admitted(context, request.rawMessage);
    if (first && !(isWrite(first) && first.recordId === recordIdOf(message)))
      throw invalid('initialWrite is not the first write of this record.');
    // A server would find this out only once it is back, when the page may be gone.
    if (isWrite(message) && !(data && (await dataCidOf(data)) === message.descriptor.dataCid))
      throw invalid('the data is not that of this version of the record.');

    const { row, answer } = await outbox.queue(
      await rowFor(context, request.target ?? context.did, message),
      {
        message,
        firstWrite: first as RecordsWriteMessage | undefined,
        data,
      },
    );
    if (row.state === 'waiting') return { status: QUEUED, queued: true };
    if (row.state === 'delivered') return { status: ACCEPTED, queued: false };
    if (answer?.status)
      return { status: { code: answer.status.code, detail: answer.status.detail }, queued: false };
    throw answer?.error ?? new WalletError('unavailable', String(row.reason));
  }

  async function deliveries(
    request: v.InferOutput<typeof deliveriesRequest>,
    call: DwnCall,
  ): Promise<Delivery[]> {
    const context = await siteDwn.contextOf({ author: request.author }, call);
    const rows = await outbox.deliveriesOf(context.did, request.recordId);
    const reach = await context.reach();
    return rows
      .filter(
        ({ place, origin }) =>
          reach.allows('read', place) || (origin === call.origin && reach.allows('write', place)),
      )
      .map(({ target, state, reason }) => ({ did: target, state, reason }));
  }

  const options = {
    checkBeforeUnlock: (request: { author?: string }, call: DwnCall) =>
      siteDwn.routeOf({ author: request.author }, call),
  };
  const forLookups = { checkBeforeUnlock: siteDwn.routeOf };
  return {
    'dwn.followed.query': siteMethod('unlock', queryRequest, siteDwn.queued(following.query), forLookups),
    'dwn.followed.read': siteMethod('unlock', lookupRequest, siteDwn.queued(following.read), forLookups),
    'dwn.followed.subscribe': siteMethod(
      'unlock',
      lookupRequest,
      async (request, call) => subscribe(await siteDwn.contextOf(request, call), request, following.source),
      forLookups,
    ),
    'dwn.records.queue': siteMethod('unlock', queueRequest, queue, options),
    'dwn.records.deliveries': siteMethod('unlock', deliveriesRequest, deliveries, options),
  };
}
