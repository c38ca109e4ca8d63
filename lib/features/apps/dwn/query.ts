import { RecordsQuery, type RecordsQueryReplyEntry } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url, toBase64Url } from '../../../base/bytes.ts';
import { bytesOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { opened } from './ciphers.ts';
import { checked, OK, respondUnsigned } from './engine.ts';
import { explained } from './explanations.ts';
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
): Promise<{ entry: RecordsQueryReplyEntry; problem?: string }> {
  const { encodedData, initialWrite, ...write } = entry;
  if (!write.encryption || !encodedData) return { entry };
  const { data, problem } = await opened(context, write, await fromServer(() => fromBase64Url(encodedData)));
  return { entry: { ...entry, encodedData: toBase64Url(await bytesOf(data)) }, problem };
}

export async function queryRecords(context: CallContext, request: QueryRequest): Promise<SiteResponse> {
  const lookup = await lookupOf(request);
  const { remote } = context;
  return respondWithPage(
    context,
    lookup,
    await (remote ? queryServers(context, remote, lookup) : queryReplica(context, lookup)),
  );
}

export async function respondWithPage(
  context: CallContext,
  lookup: Lookup,
  { status, entries, cursor }: Page,
): Promise<SiteResponse> {
  const results = entries && (await Promise.all(entries.map((entry) => decrypted(context, entry))));
  const problems =
    results?.flatMap(({ entry, problem }) => (problem ? [[entry.recordId, problem]] : [])) ?? [];
  const reach = await context.reach();
  context.call.noteRuling?.(reach.rulingOnSearch('query', lookup.filter, !results?.length));
  const { protocolRole, ...asked } = lookup;
  const undecrypted = problems.length > 0 ? Object.fromEntries(problems) : undefined;
  return respondUnsigned(
    context,
    { interface: 'Records', method: 'Query', ...asked },
    { status: explained(status), entries: results?.map(({ entry }) => entry), cursor, undecrypted },
  );
}
