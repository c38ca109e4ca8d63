import * as v from 'valibot';
import { pictureSchema } from './profile.ts';

export const SNAPSHOT_VERSION = 1;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const document = v.looseObject({ id: v.string() });

/** An identity as it travels between the user's devices. It may hold private keys: store it encrypted. */
export const identitySnapshotSchema = v.object({
  version: v.literal(SNAPSHOT_VERSION),
  did: v.string(),
  name: v.string(),
  picture: v.optional(pictureSchema),
  servers: v.array(v.string()),
  createdAt: v.number(),
  derivationIndex: v.optional(count),
  addedKeys: count,
  document,
  encryptionKey: v.object({ id: v.string(), keyId: v.string() }),
  /** did:dht: the newest packet that a relay took, and one that still waits. */
  packet: v.optional(v.string()),
  pending: v.optional(v.object({ packet: v.string(), origin: document })),
  /** Those that the phrase does not give. */
  privateKeys: v.array(
    v.object({ kty: v.string(), crv: v.string(), x: v.string(), y: v.optional(v.string()), d: v.string() }),
  ),
});

export type IdentitySnapshot = v.InferOutput<typeof identitySnapshotSchema>;
