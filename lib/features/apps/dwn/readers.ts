// Who, besides its author, is to read an encrypted write.
import { Message, type RecordsFilter, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { hasCode, WalletError } from '../../../base/errors.ts';
import { unpack } from '../../../protocols/dwn/messages.ts';
import { isEncryptionSigned, readersOf } from '../../../protocols/dwn/readers.ts';
import { contextOfRole, ruleSetAt } from '../../../protocols/dwn/rules.ts';
import { installedProtocol } from '../permissions/protocols.ts';
import { invalid, OK } from './engine.ts';
import type { Place } from './gate.ts';
import { knownRecord } from './known-record.ts';
import { queryServers } from './remote-lookups.ts';
import { type Encrypt, MOST_READERS, type WriteParams } from './requests.ts';
import type { CallContext } from './types.ts';
import { isSoundRecord, isSoundWrite } from './verify.ts';

/** A server could make up a role, so only one that the context's owner has signed counts. */
async function rolesAt(
  context: CallContext,
  owner: string,
  filter: RecordsFilter,
  protocolRole: string,
): Promise<RecordsWriteMessage[]> {
  const { status, entries = [] } = await queryServers(context, owner, { filter, protocolRole }).catch(
    async (error: unknown) => {
      const kept = hasCode(error, 'unavailable') && (await context.keptCopy?.(context, owner, filter));
      if (!kept) throw error;
      return { status: OK, entries: kept };
    },
  );
  if (status.code !== 200)
    throw new WalletError(
      'forbidden',
      `The holders of the role could not be listed: ${status.code} ${status.detail}`,
    );
  for (const entry of entries) {
    const write = unpack(entry).message as RecordsWriteMessage;
    const first = entry.initialWrite ?? write;
    const { protocol, protocolPath } = write.descriptor;
    const isInPlace =
      protocol === filter.protocol &&
      protocolPath === filter.protocolPath &&
      write.contextId?.startsWith(filter.contextId ?? '');
    if (!isInPlace || !(await isSoundRecord(context, write, first)) || Message.getAuthor(first) !== owner)
      throw invalid(
        `the role of ${write.descriptor.recipient} was not given by the owner, so name the readers in encrypt.for.`,
      );
  }
  return entries;
}

async function holdersOf(
  context: CallContext,
  role: string,
  { protocol }: Place,
  params: WriteParams,
): Promise<string[]> {
  const { services, did } = context;
  const definition = protocol && (await installedProtocol(services, did, protocol))?.descriptor.definition;
  if (!protocol || !definition || !ruleSetAt(definition.structure, role)?.$role)
    throw invalid(`encrypt.forRole names ${role}, which is no role of this record's protocol.`);
  // The record shows its readers.
  (await context.reach()).require('query', { protocol });
  const contextId = contextOfRole(role, [params.parentContextId, params.recordId].filter(Boolean).join('/'));
  // A context that this write begins has no roles yet.
  if (role.includes('/') && contextId.split('/').filter(Boolean).length < role.split('/').length - 1)
    return [];
  const filter = { protocol, protocolPath: role, ...(contextId && { contextId }) };
  const rootId = (params.parentContextId ?? params.recordId)?.split('/')[0];
  const root = await knownRecord(context, rootId);
  const owner =
    context.remote ?? root.place?.author ?? (contextId ? await context.keptAuthor?.(context, rootId) : did);
  if (!owner)
    throw invalid(
      'the record that this one is nested in is not known here. Query it, or follow its context, first.',
    );
  const roles =
    owner === did || (root.latest && !contextId)
      ? (await services.replica.find(did, filter, { head: 0 })).map(
          ({ message }) => message as RecordsWriteMessage,
        )
      : await rolesAt(context, owner, filter, params.protocolRole ?? role);
  return roles.flatMap(({ descriptor }) => descriptor.recipient ?? []);
}

/** Those of the version before. One that the replica lacks comes from the page, and must bear its signature. */
export async function keptReaders(
  context: CallContext,
  previous: RecordsWriteMessage,
  isStored: boolean,
): Promise<string[]> {
  const readers = readersOf(previous).filter((reader) => reader !== context.did);
  if (
    readers.length === 0 ||
    ((isStored || (await isSoundWrite(context, previous))) && isEncryptionSigned(previous))
  )
    return readers;
  throw invalid('the readers of this record are not signed by its author. Name them in encrypt.for.');
}

export async function namedReaders(
  context: CallContext,
  encrypt: Encrypt,
  place: Place,
  params: WriteParams,
): Promise<string[]> {
  if (typeof encrypt === 'boolean') return [];
  const holders =
    encrypt.forRole === undefined ? [] : await holdersOf(context, encrypt.forRole, place, params);
  const readers = [...new Set([...(encrypt.for ?? []), ...holders])].filter(
    (reader) => reader !== context.did,
  );
  if (readers.length > MOST_READERS)
    throw invalid(`a record can be encrypted for at most ${MOST_READERS} other people.`);
  return readers;
}
