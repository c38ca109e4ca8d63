// What one server's answer, or the lack of one, means for a message to another person.
import { DwnErrorCode } from '@tbd54566975/dwn-sdk-js';
import { explain, hasCode } from '../../../base/errors.ts';
import { errorCodeOf } from '../../../protocols/dwn/error-code.ts';
import type { Reply } from '../../../protocols/dwn/types.ts';
import { denialOf, isUnexplainedRefusal } from '../../../protocols/dwn/wire/verdicts.ts';
import { ON_THEIR_SERVER } from '../../apps/dwn/explanations.ts';

type Status = Reply['status'];

export interface Answer {
  outcome:
    | 'delivered'
    /** The server gave no judgement of the message. */
    | 'away'
    /** The server lacks the record that this one is nested in. */
    | 'lacksParent'
    /** The server lacks a protocol or a role, which its owner's wallet may be about to send it. */
    | 'lacksRules'
    | 'refused';
  reason?: string;
  /** What the DWN answered, or else what was thrown. */
  status?: Status;
  error?: unknown;
}

const LACKS: Partial<Record<DwnErrorCode, Answer['outcome']>> = {
  [DwnErrorCode.ProtocolAuthorizationProtocolNotFound]: 'lacksRules',
  [DwnErrorCode.ProtocolAuthorizationMatchingRoleRecordNotFound]: 'lacksRules',
  [DwnErrorCode.ProtocolAuthorizationIncorrectProtocolPath]: 'lacksParent',
  [DwnErrorCode.ProtocolAuthorizationParentNotFoundConstructingRecordChain]: 'lacksParent',
};

export function answerFrom(status: Status, isDelete: boolean): Answer {
  const { code, detail } = status;
  // With 409 the server has this version or a newer one. With 404 it has no record left to delete.
  if (code === 202 || code === 409 || (code === 404 && isDelete)) return { outcome: 'delivered', status };
  const words = `${code} ${detail.slice(0, 200)}`;
  const reason = `Their server answered: ${words}`;
  // The engine gives no error code when it refuses a stranger's write outside any protocol.
  const isFinal = code === 401 && !errorCodeOf(status) && /^message failed authorization/.test(detail);
  if (!isFinal && (code >= 500 || denialOf(status) || isUnexplainedRefusal(words)))
    return { outcome: 'away', reason, status };
  const errorCode = errorCodeOf(status);
  if (!errorCode) return { outcome: 'refused', reason, status };
  return { outcome: LACKS[errorCode] ?? 'refused', reason: ON_THEIR_SERVER[errorCode] ?? reason, status };
}

export function answerFromError(error: unknown): Answer {
  const isFinal = hasCode(error, 'forbidden', 'notConnected', 'invalidRequest', 'tooLarge');
  return { outcome: isFinal ? 'refused' : 'away', reason: explain(error), error };
}

const MOST_HOPEFUL_FIRST: Answer['outcome'][] = ['delivered', 'away', 'lacksParent', 'lacksRules', 'refused'];

/** One server's refusal is not final while another may still take the message. */
export function mostHopeful(answers: Answer[]): Answer | undefined {
  return MOST_HOPEFUL_FIRST.flatMap((wanted) => answers.filter(({ outcome }) => outcome === wanted))[0];
}
