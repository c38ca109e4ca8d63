import { type GenericMessage, MessagesQuery } from '@tbd54566975/dwn-sdk-js';
import type { Signer } from '../../../base/crypto/signatures.ts';

/** Shows a server that the tenant itself is calling: a query of its log that starts past the end. */
export async function tenantProof(signer: Signer): Promise<GenericMessage> {
  const cursor = { messageCid: '', value: Number.MAX_SAFE_INTEGER };
  return (await MessagesQuery.create({ signer, cursor })).message;
}
