// Relays forget. Where only a later identity has a server, that server also keeps the identity's entry of the
// directory, for a did:key that follows from the phrase and needs no relay.
import { RecordsQuery, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../../base/bytes.ts';
import { createSign } from '../../../base/crypto/signatures.ts';
import { didKeyOf } from '../../../protocols/did/methods/key.ts';
import type { DwnClient } from '../../../protocols/dwn/wire/types.ts';
import type { KeySource } from '../../identities/derivation.ts';
import { DIRECTORY_SLOTS, type DirectoryEntry, openEntries, sealEntries } from './format.ts';

const dataFormat = 'application/octet-stream';

export interface ServerAccess {
  vault: KeySource;
  dwnClient: DwnClient;
}

async function tenantOf(vault: KeySource) {
  const key = await vault.deriveKey(0, DIRECTORY_SLOTS.serverTenant, 'Ed25519');
  const did = didKeyOf(key);
  const keyId = `${did}#${did.slice('did:key:'.length)}`;
  return { did, signer: { keyId, algorithm: 'EdDSA', sign: await createSign(key) } };
}

/** Empty too where the server takes only registered tenants. */
export async function readFromServer(
  { vault, dwnClient }: ServerAccess,
  server: string,
): Promise<DirectoryEntry[]> {
  const { did, signer } = await tenantOf(vault);
  const { message } = await RecordsQuery.create({ signer, filter: { dataFormat } });
  const records = ((await dwnClient.send(server, did, { message })).entries ?? []) as {
    encodedData?: string;
  }[];
  const opened = records.map(({ encodedData = '' }) => openEntries(vault, fromBase64Url(encodedData)));
  return (await Promise.all(opened)).flat();
}

/** Whether the server now holds the entry. */
export async function keepOnServer(
  access: ServerAccess,
  server: string,
  entry: DirectoryEntry,
): Promise<boolean> {
  if ((await readFromServer(access, server)).includes(entry)) return true;
  const { did, signer } = await tenantOf(access.vault);
  const data = await sealEntries(access.vault, [entry]);
  const { message } = await RecordsWrite.create({ signer, data, dataFormat });
  return (await access.dwnClient.send(server, did, { message, data })).status.code === 202;
}
