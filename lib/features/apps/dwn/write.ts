import {
  Cid,
  RecordsWrite,
  type RecordsWriteMessage,
  type RecordsWriteOptions,
} from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../../../base/errors.ts';
import { dataCidOf, sizeOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { SITE_TAG } from '../../../protocols/dwn/site-tag.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import type { ReaderKey } from '../../replica/types.ts';
import { requireKeyToCarryOver } from './ciphers.ts';
import { earlierWrite } from './earlier-copies.ts';
import { ACCEPTED, checked, invalid, isWrite, normalized, respond } from './engine.ts';
import { forwardWrite } from './forward.ts';
import type { Place } from './gate.ts';
import { type KnownRecord, knownRecord, refuseFarFuture, timestampFor } from './known-record.ts';
import { finishedMessage } from './raw-messages.ts';
import { keptReaders, namedReaders } from './readers.ts';
import type { Encrypt, WriteParams, WriteRequest } from './requests.ts';
import { submit } from './submit.ts';
import type { CallContext, SiteResponse } from './types.ts';

// The engine takes ten, and the wallet needs one.
const MAX_OWN_TAGS = 9;

interface Built {
  message: RecordsWriteMessage;
  data?: RecordData;
}

/** Throws unless the site may make this write. Resolves the place that the record will have. */
async function judge(
  context: CallContext,
  params: WriteParams,
  { place: existing }: KnownRecord,
): Promise<Place> {
  const { protocol, schema } = await normalized({ protocol: params.protocol, schema: params.schema });
  const reach = await context.reach();
  if (existing) reach.require('write', existing);
  // A DWN holds a change to its record's protocol and schema, but not to its tags. So an unknown record
  // id can be judged by the grants, and never counts as the site's own.
  const first = params.recordId === undefined ? { author: context.did, mark: reach.mark } : existing;
  const place = {
    protocol,
    schema,
    author: context.did,
    mark: first?.author === context.did ? first.mark : undefined,
  };
  reach.require('write', place);
  reach.requirePublishing(params.published);
  refuseFarFuture(params.messageTimestamp);
  return place;
}

function tagsFor({ tags }: WriteParams, { protocol, mark }: Place): WriteParams['tags'] {
  const { [SITE_TAG]: claimedMark, ...given } = tags ?? {};
  if (protocol !== undefined) {
    if (claimedMark !== undefined)
      throw new WalletError('forbidden', `The tag ${SITE_TAG} is the wallet's own.`);
    return tags;
  }
  const count = Object.keys(given).length;
  if (mark === undefined) return count > 0 ? given : undefined;
  if (count > MAX_OWN_TAGS)
    throw invalid(`a record outside any protocol takes at most ${MAX_OWN_TAGS} tags.`);
  return { ...given, [SITE_TAG]: mark };
}

function optionsFor(
  context: CallContext,
  params: WriteParams,
  place: Place,
  known: KnownRecord,
): RecordsWriteOptions {
  const timestamp = timestampFor(context, known);
  const { delegatedGrant, permissionGrantId, encrypt, encryption, ...given } = params;
  return {
    ...given,
    tags: tagsFor(params, place),
    dateCreated: params.dateCreated ?? timestamp,
    messageTimestamp: params.messageTimestamp ?? timestamp,
    datePublished: params.datePublished ?? (params.published ? timestamp : undefined),
    signer: context.signer,
  };
}

/** The engine can seal a new key, but not keep the one that unchanged data is encrypted with. */
async function withEncryption(
  message: RecordsWriteMessage,
  encryption: RecordsWriteMessage['encryption'],
  { signer }: CallContext,
  protocolRole?: string,
): Promise<RecordsWriteMessage> {
  const { recordId, contextId, descriptor } = message;
  const descriptorCid = await Cid.computeCid(descriptor);
  const signed = { recordId, contextId, descriptorCid, attestation: undefined, encryption, protocolRole };
  const signature = await RecordsWrite.createSignerSignature({ ...signed, signer });
  return { ...message, encryption, authorization: { signature } };
}

const writeIn = ({ latest }: KnownRecord): RecordsWriteMessage | undefined =>
  latest && isWrite(latest) ? latest : undefined;

/** A change that brings no data. */
async function buildWithoutData(
  context: CallContext,
  options: RecordsWriteOptions,
  encrypt: Encrypt | undefined,
  previous?: RecordsWriteMessage,
): Promise<Built> {
  const encryption = previous?.encryption;
  if (encrypt && !encryption) throw invalid('a record can be encrypted only together with new data.');
  if (typeof encrypt === 'object' || (encrypt && Number(encryption?.keyEncryption.length) > 1))
    throw invalid('the readers of a record can change only together with its data.');
  if (previous && encryption) await requireKeyToCarryOver(context, previous, options.dataFormat);
  const { message } = await checked(() => RecordsWrite.create(options));
  return {
    message: encryption ? await withEncryption(message, encryption, context, options.protocolRole) : message,
  };
}

/** Nothing for a record that is not to be encrypted. Unless the site says otherwise, a record stays as it is. */
async function readersFor(
  context: CallContext,
  request: WriteRequest,
  params: WriteParams,
  known: KnownRecord,
  place: Place,
): Promise<string[] | undefined> {
  const encrypt = request.encrypt ?? params.encrypt;
  if (encrypt !== undefined) return encrypt ? namedReaders(context, encrypt, place, params) : undefined;
  const stored = writeIn(known);
  if (stored?.encryption) return keptReaders(context, stored, true);
  if (request.previous) {
    const { message } = await finishedMessage(context, { rawMessage: request.previous }, 'RecordsWrite');
    return keptReaders(context, message as RecordsWriteMessage, false);
  }
  // `@web5/api` does not ask again for a copy of an encrypted record, or a change to one that is not stored.
  return params.encryption || (!known.latest && known.place?.isEncrypted) ? [] : undefined;
}

async function build(
  context: CallContext,
  options: RecordsWriteOptions,
  plaintext: RecordData,
  keys?: ReaderKey[],
): Promise<Built> {
  const { protocol, protocolPath, schema, dataFormat } = options;
  const place = { protocol, schema, protocolPath, dataFormat };
  const sealed =
    keys && (await checked(() => context.services.encryption.encrypt(context.did, place, plaintext, keys)));
  const data = sealed?.ciphertext ?? plaintext;
  const content = {
    dataCid: await dataCidOf(data),
    dataSize: sizeOf(data),
    encryptionInput: sealed?.encryptionInput,
  };
  const { message } = await checked(() => RecordsWrite.create({ ...options, ...content }));
  return { message, data };
}

export async function writeRecord(context: CallContext, request: WriteRequest): Promise<SiteResponse> {
  const { messageParams: params, store = true } = request;
  if (request.rawMessage || request.messageCid) return forwardWrite(context, request);
  if (!params) throw invalid('messageParams is missing.');
  const known = await knownRecord(context, params.recordId);
  const place = await judge(context, params, known);
  const options = optionsFor(context, params, place, known);
  const plaintext = await context.call.readData?.();
  const readers = plaintext && (await readersFor(context, request, params, known, place));
  const keys =
    readers && (await context.readerKeys(context, readers, { ...place, protocolPath: params.protocolPath }));
  // A Blob took many round trips to arrive, and so may a reader's key.
  if (plaintext instanceof Blob || keys?.length) await judge(context, params, known);
  const entry = plaintext
    ? await build(context, options, plaintext, keys)
    : await buildWithoutData(context, options, request.encrypt ?? params.encrypt, writeIn(known));
  if (!store || context.remote) await context.seenRecords.note([entry.message]);
  else if (context.call.resent) {
    const earlier = await earlierWrite(context, entry.message, plaintext);
    if (earlier) return respond(context, earlier, { status: ACCEPTED });
  }
  return submit(context, entry, store);
}
