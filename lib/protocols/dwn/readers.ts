import { Jws, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';

/** The engine takes an `encryption` that no signature covers, so anyone can add one to a signed write. */
export const isEncryptionSigned = ({ authorization }: RecordsWriteMessage): boolean =>
  Boolean(Jws.decodePlainObjectPayload(authorization.signature).encryptionCid);

/** The DIDs that a record's key is sealed for, by the ids of their keys. */
export function readersOf({ encryption }: RecordsWriteMessage): string[] {
  const dids = encryption?.keyEncryption.flatMap(({ rootKeyId }) => /^did:[^#]+/.exec(rootKeyId)?.[0] ?? []);
  return [...new Set(dids)];
}
