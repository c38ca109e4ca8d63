// Plain words for the refusals that sharing meets most. The engine's own stay in front of them.
import { DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { errorCodeOf } from '../../../protocols/dwn/error-code.ts';
import type { Reply } from '../../../protocols/dwn/types.ts';

type Status = Reply['status'];

const MISSING_PARENT = 'Their server lacks the record that this one belongs to.';
const NOT_ALLOWED = 'The app’s rules on their server do not allow it.';

export const ON_THEIR_SERVER: Partial<Record<DwnErrorCode, string>> = {
  [DwnErrorCode.ProtocolAuthorizationProtocolNotFound]:
    'They do not use this app: its protocol is not installed on their server.',
  [DwnErrorCode.ProtocolAuthorizationMatchingRoleRecordNotFound]:
    'You do not have the role that this needs, or it was taken away.',
  [DwnErrorCode.ProtocolAuthorizationIncorrectProtocolPath]: MISSING_PARENT,
  [DwnErrorCode.ProtocolAuthorizationParentNotFoundConstructingRecordChain]: MISSING_PARENT,
  [DwnErrorCode.ProtocolAuthorizationActionNotAllowed]: NOT_ALLOWED,
  [DwnErrorCode.ProtocolAuthorizationActionRulesNotFound]: NOT_ALLOWED,
  [DwnErrorCode.RecordsWriteNotAllowedAfterDelete]: 'The record has been deleted on their server.',
};

const ELSEWHERE =
  'Its parent is not in the user’s own DWN. To write in someone else’s, pass store: false and then call record.send(theirDid).';

const withWords = (status: Status, words?: string): Status =>
  words ? { ...status, detail: `${status.detail} (${words})` } : status;

/** For the answer to a lookup, where a role is the one cause that needs words. */
export function explained(status: Status): Status {
  const code = errorCodeOf(status);
  return withWords(
    status,
    code === DwnErrorCode.ProtocolAuthorizationMatchingRoleRecordNotFound ? ON_THEIR_SERVER[code] : undefined,
  );
}

export function explainedChange(status: Status, where: 'replica' | 'theirs'): Status {
  const code = errorCodeOf(status);
  const words = code && ON_THEIR_SERVER[code];
  return withWords(status, where === 'theirs' ? words : words === MISSING_PARENT ? ELSEWHERE : undefined);
}
