import { RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import canonicalize from 'canonicalize';
import { dataCidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import { ciphertextOf } from './ciphers.ts';
import { earlierMessage } from './earlier-copies.ts';
import { ACCEPTED, CONFLICT, checked, invalid, isWrite, respond } from './engine.ts';
import { placeOf } from './gate.ts';
import { knownRecord, refuseFarFuture } from './known-record.ts';
import { finishedMessage, guardSigners } from './raw-messages.ts';
import type { WriteRequest } from './requests.ts';
import { submit } from './submit.ts';
import type { CallContext, SiteResponse } from './types.ts';

async function judge(
  context: CallContext,
  write: RecordsWriteMessage,
  { rawMessage }: WriteRequest,
): Promise<void> {
  const { place: existing } = await knownRecord(context, write.recordId);
  const reach = await context.reach();
  for (const place of [placeOf(write), existing ?? placeOf(write)]) {
    reach.require('write', place);
    // The site does not hold a message that it names by its CID, and could send it to a server of its own.
    if (!rawMessage) reach.require('read', place);
  }
  reach.requirePublishing(write.descriptor.published);
}

/** After an update, a Record of `@web5/api` has the new signature beside the old sealed key. */
async function withCurrentKey(
  context: CallContext,
  write: RecordsWriteMessage,
): Promise<RecordsWriteMessage> {
  if (!write.encryption || typeof write.recordId !== 'string') return write;
  const { latest } = await knownRecord(context, write.recordId);
  if (!latest || !isWrite(latest) || !latest.encryption) return write;
  const isSameWrite =
    canonicalize(latest.authorization) === (await checked(() => canonicalize(write.authorization)));
  return isSameWrite ? { ...write, encryption: latest.encryption } : write;
}

/** Stores, imports or sends a write that is already signed, by the user or by someone else. */
export async function forwardWrite(context: CallContext, request: WriteRequest): Promise<SiteResponse> {
  const { call, did, remote, signer } = context;
  const { store = true } = request;
  const given = await finishedMessage(context, request, 'RecordsWrite');
  const signed = await withCurrentKey(context, given.message as RecordsWriteMessage);
  const write = await checked(() => RecordsWrite.parse(signed));
  // The user's own record needs no owner's signature, and its author is so far only the site's claim.
  const signAsOwner = request.signAsOwner && write.author !== did;

  // `@web5/api` stores a record's first write again before each delete, which takes no right to write.
  if (request.rawMessage && store && !remote && !signAsOwner) {
    const reach = await context.reach();
    const mayKnow = (['write', 'delete'] as const).some((right) =>
      reach.allows(right, placeOf(write.message)),
    );
    const isStored = mayKnow && (await earlierMessage(context, write.message.recordId, write.message));
    if (isStored) return respond(context, write.message, { status: call.resent ? ACCEPTED : CONFLICT });
  }

  await judge(context, write.message, request);
  if (store && !remote) await guardSigners(context, write.message);
  let data = given.data ?? (await call.readData?.());
  if (data instanceof Blob) await judge(context, write.message, request);
  // The site got the plaintext of an encrypted record, and that must not leave the wallet in its place.
  if (data && !given.data && write.message.encryption) data = await storedForm(context, write.message, data);

  if (signAsOwner) {
    refuseFarFuture(write.message.descriptor.messageTimestamp);
    await write.signAsOwner(signer);
  }
  const { message } = write;
  if (!store || remote) await context.seenRecords.note([message]);
  else if (call.resent) {
    const earlier = await earlierMessage(context, message.recordId, message);
    if (earlier) return respond(context, message, { status: ACCEPTED });
  }
  return submit(context, { message, data }, store);
}

async function storedForm(
  context: CallContext,
  write: RecordsWriteMessage,
  data: RecordData,
): Promise<RecordData> {
  if ((await dataCidOf(data)) === write.descriptor.dataCid) return data;
  const ciphertext = await ciphertextOf(context, write, data);
  if (!ciphertext) throw invalid('the data is not that of this encrypted record.');
  return ciphertext;
}
