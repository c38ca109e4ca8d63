// A re-signed copy is a version signed again, a microsecond later. It is no edit, and defeats none.
import { type GenericMessage, Jws, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { Signer } from '../../../../base/crypto/signatures.ts';
import { isAuthoredAloneBy } from '../../../../protocols/dwn/authorship.ts';
import { timeOf } from '../../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../../protocols/dwn/sdk/content-ids.ts';

/** Nothing at the end of a millisecond, because an edit from a slow clock is dated at the next one. */
export function reSignedTime(time: string): string | undefined {
  const microseconds = Number(time.slice(23, 26)) + 1;
  return microseconds < 1000 ? `${time.slice(0, 23)}${String(microseconds).padStart(3, '0')}Z` : undefined;
}

export const isReSignedCopy = (message: GenericMessage, version: GenericMessage): boolean =>
  timeOf(message) === reSignedTime(timeOf(version)) &&
  cidOf({ ...message.descriptor, messageTimestamp: timeOf(version) }) === cidOf(version.descriptor);

/** Nothing unless the identity alone signed the version: we cannot sign for anyone else. */
export async function reSign(
  version: RecordsWriteMessage,
  did: string,
  signer: Signer,
): Promise<RecordsWriteMessage | undefined> {
  const { recordId, contextId, attestation, encryption, authorization } = version;
  const { signature: original, ...otherParties } = authorization;
  const messageTimestamp = reSignedTime(timeOf(version));
  const hasOtherParties = attestation || Object.keys(otherParties).length > 0;
  if (!messageTimestamp || !isAuthoredAloneBy(did, version) || hasOtherParties) return undefined;
  const descriptor = { ...version.descriptor, messageTimestamp };
  const signature = await RecordsWrite.createSignerSignature({
    ...{ recordId, contextId, attestation, signer },
    descriptorCid: cidOf(descriptor),
    // Anyone can add an `encryption` that the signature does not cover. Ours must not vouch for it.
    encryption: Jws.decodePlainObjectPayload(original).encryptionCid ? encryption : undefined,
  });
  return { ...version, descriptor, authorization: { signature } };
}
