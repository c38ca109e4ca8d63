import {
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsRead,
  RecordsWrite,
} from '@tbd54566975/dwn-sdk-js';
import { utf8Bytes, utf8Text } from '../../../lib/base/bytes.ts';
import { publicPart } from '../../../lib/base/crypto/jwk.ts';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { openBytes } from '../../../lib/base/crypto/sealed-blob.ts';
import { createSign } from '../../../lib/base/crypto/signatures.ts';
import { createEmitter } from '../../../lib/base/emitter.ts';
import { createPrivateRecords } from '../../../lib/features/replica/private-records.ts';
import { createRecordEncryption } from '../../../lib/features/replica/record-encryption.ts';
import { createReplica } from '../../../lib/features/replica/replica.ts';
import { baseServices } from '../../support/base-services.ts';

export const SERVER = 'https://dwn.example';
export const NOTES = {
  protocol: 'https://notes.example/protocol',
  published: true,
  types: { note: {}, comment: {} },
  structure: { note: { $actions: [{ who: 'anyone', can: ['create', 'update', 'delete'] }], comment: {} } },
};
export const NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };
export const LARGE = 'x'.repeat(40_000);

const documents = new Map();
export const resolver = {
  resolve: async (did) => ({
    didDocument: documents.get(did) ?? null,
    didDocumentMetadata: {},
    didResolutionMetadata: {},
  }),
};

export const textOf = async (data) => utf8Text(await openBytes(data));

/** Someone with a DID, who makes signed messages. */
export async function createPerson() {
  const key = generateKey('Ed25519');
  const did = `did:example:${key.x}`;
  const signer = { keyId: `${did}#0`, algorithm: 'EdDSA', sign: await createSign(key) };
  const method = { id: signer.keyId, type: 'JsonWebKey', controller: did, publicKeyJwk: publicPart(key) };
  documents.set(did, { id: did, verificationMethod: [method] });
  const entry = async (created, data) => ({ message: (await created).message, data });
  return {
    did,
    signer,
    encryptionKey: { keyId: `${did}#enc`, privateKey: generateKey('secp256k1') },
    configure: (definition = NOTES) => entry(ProtocolsConfigure.create({ definition, signer })),
    write(text, options = NOTE) {
      const data = utf8Bytes(text);
      return entry(RecordsWrite.create({ dataFormat: 'text/plain', data, signer, ...options }), data);
    },
    edit({ message }, text, options) {
      const data = text === undefined ? undefined : utf8Bytes(text);
      return entry(RecordsWrite.createFrom({ recordsWriteMessage: message, data, signer, ...options }), data);
    },
    delete: ({ message }, options) =>
      entry(RecordsDelete.create({ recordId: message.recordId, signer, ...options })),
    query: (filter, options) => entry(RecordsQuery.create({ filter, signer, ...options })),
    read: ({ message }) => entry(RecordsRead.create({ filter: { recordId: message.recordId }, signer })),
  };
}

/** One of the owner's devices. The same `name` is the same device after a restart. */
export function createDevice(owner, { name, didResolver = resolver, isLocked = false } = {}) {
  const base = baseServices({ name });
  const lockChanges = createEmitter();
  const identities = { signer: async () => owner.signer, encryptionKey: async () => owner.encryptionKey };
  const vault = { isUnlocked: async () => !isLocked, onLockChange: lockChanges.subscribe };
  const replica = createReplica({ ...base, vault, resolver: didResolver });
  const encryption = createRecordEncryption({ identities });
  const commits = [];
  replica.onCommit((commit) => commits.push(commit));
  const send = async (entry, options) => replica.process(owner.did, await entry, options);
  return {
    ...base,
    identities,
    replica,
    encryption,
    commits,
    lockChanges,
    send,
    privateRecords: createPrivateRecords({ ...base, replica, encryption, identities, vault }),
    /** Stores the entry, or fails the test. */
    async store(entry) {
      const { status } = await send(entry);
      if (status.code !== 202) throw new Error(`${status.code} ${status.detail}`);
      return entry;
    },
    async pullFrom(other) {
      const cids = await other.replica.cids(owner.did);
      const entries = await Promise.all(cids.map((cid) => other.replica.read(owner.did, cid)));
      return replica.applyPulled(owner.did, entries, { source: SERVER });
    },
  };
}

/** An owner and a device that has the notes protocol. */
export async function notesDevice(options) {
  const owner = await createPerson();
  const device = createDevice(owner, options);
  await device.store(owner.configure());
  return { owner, ...device };
}
