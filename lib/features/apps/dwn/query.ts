import { RecordsQuery, type RecordsQueryReplyEntry } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url, toBase64Url } from '../../../base/bytes.ts';
import { bytesOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { plaintextOf } from './ciphers.ts';
import { checked, OK, respondUnsigned } from './engine.ts';
import { fromServer } from './from-server.ts';
import { type Lookup, lookupOf } from './lookups.ts';
import { type Page, queryServers } from './remote-lookups.ts';
import type { QueryRequest } from './requests.ts';
import type { CallContext, SiteResponse } from './types.ts';

async function queryReplica({ services, did, signer, reach }: CallContext, lookup: Lookup): Promise<Page> {
  // Only the engine can judge a role, and it reads that from the signature.
  const invokesRole = lookup.protocolRole !== undefined;
  const { message } = await checked(() => RecordsQuery.create(invokesRole ? { ...lookup, signer } : lookup));
  const within = (await reach()).within('query');
  if (invokesRole) return (await services.replica.process(did, { message }, { within })) as Page;
  return { status: OK, ...(await services.replica.query(did, message.descriptor, within)) };
}

async function decrypted(
  context: CallContext,
  entry: RecordsQueryReplyEntry,
): Promise<RecordsQueryReplyEntry> {
  const { encodedData, initialWrite, ...write } = entry;
  if (!write.encryption || !encodedData) return entry;
  const plaintext = await plaintextOf(context, write, await fromServer(() => fromBase64Url(encodedData)));
  return { ...entry, encodedData: toBase64Url(await bytesOf(plaintext)) };
}

export async function queryRecords(context: CallContext, request: QueryRequest): Promise<SiteResponse> {
  const lookup = await lookupOf(request);
  const { status, entries, cursor } = context.remote
    ? await queryServers(context, context.remote, lookup)
    : await queryReplica(context, lookup);
  const opened = entries && (await Promise.all(entries.map((entry) => decrypted(context, entry))));
  const reach = await context.reach();
  context.call.noteRuling?.(reach.rulingOnSearch('query', lookup.filter, !opened?.length));
  const { protocolRole, ...asked } = lookup;
  return respondUnsigned(
    context,
    { interface: 'Records', method: 'Query', ...asked },
    { status, entries: opened, cursor },
  );
}
