import { RecordsRead } from '@tbd54566975/dwn-sdk-js';
import type { Reply } from '../../../protocols/dwn/types.ts';
import { opened } from './ciphers.ts';
import { checked, NOT_FOUND, respondUnsigned } from './engine.ts';
import { explained } from './explanations.ts';
import { knownRecord } from './known-record.ts';
import { type Lookup, lookupOf } from './lookups.ts';
import { readFromServers } from './remote-lookups.ts';
import type { QueryRequest } from './requests.ts';
import type { CallContext, SiteResponse } from './types.ts';

async function readReplica({ services, did, signer, reach }: CallContext, lookup: Lookup): Promise<Reply> {
  const { message } = await checked(() => RecordsRead.create({ ...lookup, signer }));
  return services.replica.process(did, { message }, { within: (await reach()).within('read') });
}

/** A read is narrowed like a query. But one that names what is out of reach deserves the real reason. */
async function refuseIfOutOfReach(
  context: CallContext,
  { protocol, recordId }: Lookup['filter'],
): Promise<void> {
  const reach = await context.reach();
  if (protocol !== undefined) reach.require('read', { protocol });
  const { place } = await knownRecord(context, recordId);
  if (place) reach.require('read', place);
}

export async function readRecord(context: CallContext, request: QueryRequest): Promise<SiteResponse> {
  const lookup = await lookupOf(request);
  const { remote } = context;
  return respondWithRecord(
    context,
    lookup,
    await (remote ? readFromServers(context, remote, lookup) : readReplica(context, lookup)),
  );
}

export async function respondWithRecord(
  context: CallContext,
  lookup: Lookup,
  { status, entry, data }: Pick<Reply, 'status' | 'data'> & Pick<SiteResponse['reply'], 'entry'>,
): Promise<SiteResponse> {
  const { filter } = lookup;
  if (status.code === NOT_FOUND.code && !entry) await refuseIfOutOfReach(context, filter);

  const { recordsWrite, recordsDelete, initialWrite } = entry ?? {};
  const reach = await context.reach();
  context.call.noteRuling?.(
    recordsWrite
      ? reach.rulingOn('read', recordsWrite.descriptor)
      : reach.rulingOnSearch('read', lookup.filter),
  );
  const content = recordsWrite && data && (await opened(context, recordsWrite, data));
  if (content) await context.call.deliver(content.data);
  const reply = {
    status: explained(status),
    entry: entry && { recordsWrite, recordsDelete, initialWrite },
    undecrypted: recordsWrite && content?.problem ? { [recordsWrite.recordId]: content.problem } : undefined,
  };
  return respondUnsigned(context, { interface: 'Records', method: 'Read', filter }, reply);
}
