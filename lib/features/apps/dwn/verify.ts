// What another person's server says counts only once its signatures have been checked.
import {
  authenticate,
  type GenericMessage,
  Message,
  PermissionGrant,
  RecordsWrite,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { guardForOrigin } from '../../../base/addresses.ts';
import { hasCode } from '../../../base/errors.ts';
import type { CallContext } from './types.ts';

/** False for whatever the checks throw, since the message's writer chose all that they read. */
export async function passes(
  { services, call }: CallContext,
  message: GenericMessage,
  check: () => Promise<unknown>,
): Promise<boolean> {
  const resolver = {
    resolve: (did: string) => services.resolver.resolve(did, { guard: guardForOrigin(call.origin) }),
  };
  try {
    await check();
    await authenticate(message.authorization, resolver as Parameters<typeof authenticate>[1]);
    return true;
  } catch (error) {
    if (hasCode(error, 'locked')) throw error;
    return false;
  }
}

/** A delegate's signature counts for the author only within the author's grant. */
async function parseWrite(write: RecordsWriteMessage): Promise<void> {
  await RecordsWrite.parse(write);
  const delegated = write.authorization.authorDelegatedGrant;
  if (!delegated) return;
  const { scope, dateGranted, dateExpires } = await PermissionGrant.parse(delegated);
  const { protocol, messageTimestamp } = write.descriptor;
  const isInTime = dateGranted <= messageTimestamp && messageTimestamp < dateExpires;
  if (!isInTime || scope.method !== 'Write' || !('protocol' in scope) || scope.protocol !== protocol)
    throw new Error('The grant does not cover this write.');
}

export function isSoundWrite(context: CallContext, write: RecordsWriteMessage): Promise<boolean> {
  return passes(context, write, () => parseWrite(write));
}

/** Both writes are signed by whom they name, and belong to the record. The protocol's rules are not checked. */
export async function isSoundRecord(
  context: CallContext,
  write: RecordsWriteMessage,
  first = write,
): Promise<boolean> {
  const belongTogether = async (): Promise<void> => {
    await parseWrite(first);
    RecordsWrite.verifyEqualityOfImmutableProperties(first, write);
    const entryId = await RecordsWrite.getEntryId(Message.getAuthor(first), first.descriptor);
    if (entryId !== write.recordId) throw new Error('This is not its first write.');
  };
  return (await passes(context, first, belongTogether)) && (first === write || isSoundWrite(context, write));
}
