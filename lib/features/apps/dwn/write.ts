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
import { requireKeyToCarryOver } from './ciphers.ts';
import { earlierWrite } from './earlier-copies.ts';
import { ACCEPTED, checked, invalid, isWrite, normalized, respond } from './engine.ts';
import { forwardWrite } from './forward.ts';
import type { Place } from './gate.ts';
import { type KnownRecord, knownRecord, refuseFarFuture, timestampFor } from './known-record.ts';
import type { WriteParams, WriteRequest } from './requests.ts';
import { submit } from './submit.ts';
import type { SiteResponse, Visit } from './types.ts';

// The engine takes ten, and the wallet needs one.
const MAX_OWN_TAGS = 9;

/** Throws unless the site may make this write. Resolves the place that the record will have. */
async function judge(visit: Visit, params: WriteParams, { place: existing }: KnownRecord): Promise<Place> {
  const { protocol, schema } = await normalized({ protocol: params.protocol, schema: params.schema });
  const reach = await visit.reach();
  if (existing) reach.require('write', existing);
  // A DWN holds a change to its record's protocol and schema, but not to its tags. So an unknown record
  // id can be judged by the grants, and never counts as the site's own.
  const first = params.recordId === undefined ? { author: visit.did, mark: reach.mark } : existing;
  const place = {
    protocol,
    schema,
    author: visit.did,
    mark: first?.author === visit.did ? first.mark : undefined,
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
  visit: Visit,
  params: WriteParams,
  place: Place,
  known: KnownRecord,
): RecordsWriteOptions {
  const timestamp = timestampFor(visit, known);
  const { delegatedGrant, permissionGrantId, encrypt, ...given } = params;
  return {
    ...given,
    tags: tagsFor(params, place),
    dateCreated: params.dateCreated ?? timestamp,
    messageTimestamp: params.messageTimestamp ?? timestamp,
    datePublished: params.datePublished ?? (params.published ? timestamp : undefined),
    signer: visit.signer,
  };
}

/** The engine can seal a new key, but not keep the one that unchanged data is encrypted with. */
async function withEncryption(
  message: RecordsWriteMessage,
  encryption: RecordsWriteMessage['encryption'],
  { signer }: Visit,
  protocolRole?: string,
): Promise<RecordsWriteMessage> {
  const { recordId, contextId, descriptor } = message;
  const descriptorCid = await Cid.computeCid(descriptor);
  const signed = { recordId, contextId, descriptorCid, attestation: undefined, encryption, protocolRole };
  const signature = await RecordsWrite.createSignerSignature({ ...signed, signer });
  return { ...message, encryption, authorization: { signature } };
}

async function build(
  visit: Visit,
  options: RecordsWriteOptions,
  plaintext: RecordData | undefined,
  { encrypt, latest }: { encrypt?: boolean } & KnownRecord,
): Promise<{ message: RecordsWriteMessage; data?: RecordData }> {
  const { services, did } = visit;
  const previous = latest && isWrite(latest) ? latest : undefined;
  const encryption = previous?.encryption;
  if (!plaintext) {
    if (encrypt && !encryption) throw invalid('a record can be encrypted only together with new data.');
    if (previous && encryption) await requireKeyToCarryOver(visit, previous, options.dataFormat);
    const { message } = await checked(() => RecordsWrite.create(options));
    return {
      message: encryption ? await withEncryption(message, encryption, visit, options.protocolRole) : message,
    };
  }
  const { protocol, protocolPath, schema, dataFormat } = options;
  const sealed =
    (encrypt ?? encryption !== undefined)
      ? await services.encryption.encrypt(did, { protocol, schema, protocolPath, dataFormat }, plaintext)
      : undefined;
  const data = sealed?.ciphertext ?? plaintext;
  const content = {
    dataCid: await dataCidOf(data),
    dataSize: sizeOf(data),
    encryptionInput: sealed?.encryptionInput,
  };
  const { message } = await checked(() => RecordsWrite.create({ ...options, ...content }));
  return { message, data };
}

export async function writeRecord(visit: Visit, request: WriteRequest): Promise<SiteResponse> {
  const { messageParams: params, store = true } = request;
  if (request.rawMessage || request.messageCid) return forwardWrite(visit, request);
  if (!params) throw invalid('messageParams is missing.');
  const known = await knownRecord(visit, params.recordId);
  const options = optionsFor(visit, params, await judge(visit, params, known), known);
  const plaintext = await visit.call.readData?.();
  // A Blob took many round trips to arrive.
  if (plaintext instanceof Blob) await judge(visit, params, known);

  const entry = await build(visit, options, plaintext, {
    ...known,
    encrypt: request.encrypt ?? params.encrypt,
  });
  if (!store || visit.remote) await visit.seenRecords.note([entry.message]);
  else if (visit.call.resent) {
    const earlier = await earlierWrite(visit, entry.message, plaintext);
    if (earlier) return respond(visit, earlier, { status: ACCEPTED });
  }
  return submit(visit, entry, store);
}
