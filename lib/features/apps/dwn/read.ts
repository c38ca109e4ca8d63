import { RecordsRead } from '@tbd54566975/dwn-sdk-js';
import type { Reply } from '../../../protocols/dwn/types.ts';
import { plaintextOf } from './ciphers.ts';
import { checked, NOT_FOUND, respondUnsigned } from './engine.ts';
import { knownRecord } from './known-record.ts';
import { type Lookup, lookupOf } from './lookups.ts';
import { readFromServers } from './remote-lookups.ts';
import type { QueryRequest } from './requests.ts';
import type { SiteResponse, Visit } from './types.ts';

async function readReplica({ services, did, signer, reach }: Visit, lookup: Lookup): Promise<Reply> {
  const { message } = await checked(() => RecordsRead.create({ ...lookup, signer }));
  return services.replica.process(did, { message }, { within: (await reach()).within('read') });
}

/** A read is narrowed like a query. But one that names what is out of reach deserves the real reason. */
async function refuseIfOutOfReach(visit: Visit, { protocol, recordId }: Lookup['filter']): Promise<void> {
  const reach = await visit.reach();
  if (protocol !== undefined) reach.require('read', { protocol });
  const { place } = await knownRecord(visit, recordId);
  if (place) reach.require('read', place);
}

export async function readRecord(visit: Visit, request: QueryRequest): Promise<SiteResponse> {
  const lookup = await lookupOf(request);
  const { filter } = lookup;
  const { status, entry, data } = visit.remote
    ? await readFromServers(visit, visit.remote, lookup)
    : await readReplica(visit, lookup);
  if (status.code === NOT_FOUND.code && !entry) await refuseIfOutOfReach(visit, filter);

  const { recordsWrite, recordsDelete, initialWrite } = entry ?? {};
  if (recordsWrite && data) await visit.call.deliver(await plaintextOf(visit, recordsWrite, data));
  const reply = { status, entry: entry && { recordsWrite, recordsDelete, initialWrite } };
  return respondUnsigned(visit, { interface: 'Records', method: 'Read', filter }, reply);
}
