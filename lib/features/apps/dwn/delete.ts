import { RecordsDelete, type RecordsDeleteMessage } from '@tbd54566975/dwn-sdk-js';
import { earlierMessage } from './earlier-copies.ts';
import { ACCEPTED, checked, invalid, NOT_FOUND, respond, respondUnsigned } from './engine.ts';
import { knownRecord, refuseFarFuture, timestampFor } from './known-record.ts';
import { finishedMessage, guardSigners } from './raw-messages.ts';
import { readFromServers } from './remote-lookups.ts';
import type { DeleteRequest } from './requests.ts';
import { submit } from './submit.ts';
import type { CallContext, SiteResponse } from './types.ts';

async function givenDelete(
  context: CallContext,
  request: DeleteRequest,
): Promise<RecordsDeleteMessage | undefined> {
  if (!request.rawMessage && !request.messageCid) return undefined;
  const { message } = await finishedMessage(context, request, 'RecordsDelete');
  return (await checked(() => RecordsDelete.parse(message as RecordsDeleteMessage))).message;
}

/**
 * A signed delete names only a record id and works on any DWN. So none is signed or passed on until the
 * wallet has seen that record's first write.
 */
export async function deleteRecord(context: CallContext, request: DeleteRequest): Promise<SiteResponse> {
  const { call, remote, signer } = context;
  const { messageParams: params, store = true } = request;
  const given = await givenDelete(context, request);
  const recordId = given?.descriptor.recordId ?? params?.recordId;
  if (recordId === undefined) throw invalid('messageParams is missing.');
  refuseFarFuture(params?.messageTimestamp);
  const known = await knownRecord(context, recordId);
  const { prune, protocolRole, messageTimestamp = timestampFor(context, known) } = params ?? {};

  let status = NOT_FOUND;
  let { place } = known;
  if (!place && remote) {
    const found = await readFromServers(context, remote, { filter: { recordId }, protocolRole });
    if (found.status.code >= 300) status = found.status;
    place = await context.seenRecords.placeOf(recordId);
  }
  if (!place)
    return respondUnsigned(context, { interface: 'Records', method: 'Delete', recordId }, { status });
  (await context.reach()).require('delete', place);

  const options = { recordId, prune, protocolRole, messageTimestamp, signer };
  const message = given ?? (await checked(() => RecordsDelete.create(options))).message;
  if (store && !remote) {
    if (given) await guardSigners(context, given);
    if (call.resent && (await earlierMessage(context, recordId, message))) {
      return respond(context, message, { status: ACCEPTED });
    }
  }
  return submit(context, { message }, store);
}
