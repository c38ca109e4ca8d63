import { Message, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';

/** With no co-signer, and not as someone's delegate. It reads the signature, and does not verify it. */
export function isAuthoredAloneBy(did: string, write: RecordsWriteMessage): boolean {
  const { signature, authorDelegatedGrant } = write.authorization;
  return !authorDelegatedGrant && signature.signatures.length === 1 && Message.getSigner(write) === did;
}
