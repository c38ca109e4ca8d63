import { type GenericMessage, Jws, Message } from '@tbd54566975/dwn-sdk-js';
import { guardForOrigin } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { didWebUrl } from '../../../protocols/did/methods/web.ts';
import type { MessageWithData } from '../../../protocols/dwn/types.ts';
import { checked, invalid } from './engine.ts';
import type { AnyRequest } from './requests.ts';
import type { CallContext } from './types.ts';

function signersOf({ authorization }: GenericMessage): string[] {
  if (!authorization) return [];
  const { signature, ownerSignature, authorDelegatedGrant, ownerDelegatedGrant } = authorization;
  return [
    ...[...signature.signatures, ...(ownerSignature?.signatures ?? [])].map(Jws.getSignerDid),
    ...[authorDelegatedGrant, ownerDelegatedGrant].flatMap((grant) => (grant ? signersOf(grant) : [])),
  ];
}

/** To check a signature the replica fetches the signer's did:web document, from a host that the site chose. */
export function guardSigners({ call, did }: CallContext, message: GenericMessage): Promise<void> {
  return checked(() => {
    const guard = guardForOrigin(call.origin);
    for (const signer of signersOf(message)) {
      if (signer !== did && signer.startsWith('did:web:')) guard(didWebUrl(signer));
    }
  });
}

/** The finished message that a request holds or names by its CID. It is well formed, and of this type. */
export async function finishedMessage(
  context: CallContext,
  request: AnyRequest,
  type: string,
): Promise<MessageWithData> {
  const { rawMessage, messageCid = '' } = request;
  // A record from a query carries these beside its message.
  const { encodedData, initialWrite, ...given } = rawMessage ?? {};
  const entry = rawMessage
    ? { message: given as GenericMessage }
    : await context.services.replica.read(context.did, messageCid);
  const { descriptor } = entry?.message ?? {};
  if (!entry || `${descriptor?.interface}${descriptor?.method}` !== type) {
    if (rawMessage) throw invalid(`rawMessage is not a ${type} message.`);
    throw new WalletError('forbidden', `This site has no ${type} message with that CID.`);
  }
  await checked(() => Message.validateJsonSchema(entry.message));
  return { message: entry.message, data: 'data' in entry ? entry.data : undefined };
}
