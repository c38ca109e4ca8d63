import { DwnErrorCode, RecordsDelete, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { BoundedMap } from '../../base/bounded-map.ts';
import { utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { hasCode, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { validate } from '../../base/validate.ts';
import { errorCodeOf } from '../../protocols/dwn/error-code.ts';
import { WALLET_PROTOCOL } from '../../protocols/dwn/reserved-protocols.ts';
import { bytesOf } from '../../protocols/dwn/sdk/content-ids.ts';
import { timestampAfter } from '../../protocols/dwn/timestamps.ts';
import type { Commit, Reply, StoredMessage } from '../../protocols/dwn/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { Keyring } from '../vault/types.ts';
import {
  blind,
  configureWalletProtocol,
  ENTRY_PLACE,
  ENVELOPE_VERSION,
  type Envelope,
  EnvelopeSchema,
} from './private-protocol.ts';
import type { PrivateCollection, PrivateRecords, RecordEncryption, Replica } from './types.ts';

export interface PrivateRecordsDependencies {
  replica: Replica;
  encryption: RecordEncryption;
  identities: Pick<IdentityDirectory, 'signer' | 'encryptionKey'>;
  vault: Pick<Keyring, 'onLockChange'>;
  tasks: Tasks;
}

type Entry = StoredMessage & { message: RecordsWriteMessage };
type Tags = { collection: string; key?: string };
/** One key of one collection. */
type Slot = { did: string; tags: Tags; schema: v.GenericSchema };

function assertStored({ status }: Reply): void {
  if (status.code !== 202)
    throw new WalletError('unavailable', `The wallet could not save its own data: ${status.detail}`);
}

/** The wallet's own entry that a commit wrote or deleted. */
function entryChangedBy({ message, initialWrite, isDataless }: Commit): RecordsWriteMessage | undefined {
  const write = initialWrite ?? (message as RecordsWriteMessage);
  return write.descriptor.protocol === WALLET_PROTOCOL && !isDataless ? write : undefined;
}

/**
 * Each key is a record, found by blinded tags. Two devices that put a new key make a record each. Both stay,
 * since deleting one could take a later put with it, and the one edited last counts.
 */
export function createPrivateRecords({
  replica,
  encryption,
  identities,
  vault,
  tasks,
}: PrivateRecordsDependencies): PrivateRecords {
  const oneAtATime = createKeyedLock();
  const plaintexts = new BoundedMap<string, string>(5000);
  vault.onLockChange(() => plaintexts.clear());

  async function tagsFor(did: string, name: string, key?: string): Promise<Tags> {
    const { privateKey } = await identities.encryptionKey(did);
    return {
      collection: blind(privateKey, name),
      ...(key !== undefined && { key: blind(privateKey, name, key) }),
    };
  }

  function entriesWith(did: string, { collection, key }: Tags): Promise<Entry[]> {
    const tags: Record<string, string> = key === undefined ? { collection } : { key };
    return replica.find(did, { protocol: WALLET_PROTOCOL, author: did, tags }) as Promise<Entry[]>;
  }

  /** Undefined for an entry that is damaged, so that it does not hide the others. */
  async function open(
    did: string,
    { cid, message, data = new Uint8Array() }: Entry,
  ): Promise<Envelope | undefined> {
    try {
      const text =
        plaintexts.get(cid) ?? utf8Text(await bytesOf(await encryption.decrypt(did, message, data)));
      plaintexts.set(cid, text);
      return v.parse(EnvelopeSchema, JSON.parse(text));
    } catch (error) {
      if (hasCode(error, 'locked')) throw error;
      // The parsers' errors quote the plaintext, which must stay out of the log.
      if (!(error instanceof SyntaxError || v.isValiError(error)))
        tasks.report('open a private record', error);
      return undefined;
    }
  }

  /** A put checks its value, so one that the schema cannot read comes from a newer release. */
  async function entriesToReplace({ did, tags, schema }: Slot): Promise<Entry[]> {
    const entries = await entriesWith(did, tags);
    const newest = entries.at(-1);
    const envelope = newest && (await open(did, newest));
    if (envelope && (envelope.version > ENVELOPE_VERSION || !v.is(schema, envelope.value))) {
      throw new WalletError(
        'unavailable',
        'A newer version of the wallet saved this. Update the wallet to change it.',
      );
    }
    return entries;
  }

  async function write(slot: Slot, envelope: Envelope): Promise<void> {
    const { did, tags } = slot;
    const previous = (await entriesToReplace(slot)).at(-1)?.message;
    const signer = await identities.signer(did);
    const sealed = await encryption.encrypt(did, ENTRY_PLACE, utf8Bytes(JSON.stringify(envelope)));
    const data = await bytesOf(sealed.ciphertext);
    const messageTimestamp = timestampAfter(previous);
    const { message } = await RecordsWrite.create({
      ...ENTRY_PLACE,
      recordId: previous?.recordId,
      dateCreated: previous?.descriptor.dateCreated ?? messageTimestamp,
      encryptionInput: sealed.encryptionInput,
      messageTimestamp,
      tags,
      data,
      signer,
    });
    let reply = await replica.process(did, { message, data });
    if (errorCodeOf(reply.status) === DwnErrorCode.ProtocolAuthorizationProtocolNotFound) {
      await replica.process(did, { message: (await configureWalletProtocol(signer)).message });
      reply = await replica.process(did, { message, data });
    }
    // Another device's put or delete was pulled in meanwhile. This put is the later one.
    const wasOvertaken =
      reply.status.code === 409 ||
      errorCodeOf(reply.status) === DwnErrorCode.RecordsWriteNotAllowedAfterDelete;
    return wasOvertaken ? write(slot, envelope) : assertStored(reply);
  }

  async function remove(slot: Slot): Promise<void> {
    const { did } = slot;
    for (const { message: entry } of await entriesToReplace(slot)) {
      const signer = await identities.signer(did);
      const { message } = await RecordsDelete.create({
        recordId: entry.recordId,
        messageTimestamp: timestampAfter(entry),
        signer,
      });
      const reply = await replica.process(did, { message });
      if (reply.status.code === 409) return remove(slot);
      if (reply.status.code !== 404) assertStored(reply);
    }
  }

  function collection<Schema extends v.GenericSchema>(
    name: string,
    schema: Schema,
  ): PrivateCollection<v.InferOutput<Schema>> {
    async function read(did: string, key?: string): Promise<{ key: string; value: v.InferOutput<Schema> }[]> {
      const entries = await entriesWith(did, await tagsFor(did, name, key));
      const newest = new Map(entries.map((entry) => [entry.message.descriptor.tags?.key, entry]));
      const envelopes = await Promise.all([...newest.values()].map((entry) => open(did, entry)));
      return envelopes.flatMap((envelope) => {
        if (envelope?.version !== ENVELOPE_VERSION || typeof envelope.key !== 'string') return [];
        const parsed = v.safeParse(schema, envelope.value);
        return parsed.success ? { key: envelope.key, value: parsed.output } : [];
      });
    }

    const change = (did: string, key: string, work: (slot: Slot) => Promise<void>): Promise<void> =>
      oneAtATime(JSON.stringify([did, name, key]), async () =>
        work({ did, schema, tags: await tagsFor(did, name, key) }),
      );

    return {
      list: (did) => read(did),
      get: async (did, key) => (await read(did, key))[0]?.value,
      put: (did, key, value) =>
        change(did, key, (slot) => {
          // What could not be read back is refused now.
          validate(schema, JSON.parse(JSON.stringify({ value })).value, 'The value to save');
          return write(slot, { version: ENVELOPE_VERSION, key, value });
        }),
      delete: (did, key) => change(did, key, remove),
      onChange: (listener) =>
        replica.onCommit(async (commit) => {
          const entry = entryChangedBy(commit);
          if (!entry) return;
          // While the wallet is locked the tag cannot be told, so every collection hears.
          const tags = await tagsFor(commit.tenant, name).catch((error: unknown) =>
            tasks.report('match a private record to its collection', error),
          );
          if (!tags || tags.collection === entry.descriptor.tags?.collection)
            listener({ did: commit.tenant });
        }),
    };
  }

  return { collection };
}
