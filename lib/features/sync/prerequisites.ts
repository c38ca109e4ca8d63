// Which stored message may let a waiting one through. Both sides are named by keys that match.
import { type GenericMessage, PermissionsProtocol } from '@tbd54566975/dwn-sdk-js';
import { isDelete, isWrite, recordIdOf } from '../../protocols/dwn/messages.ts';
import type { Commit } from '../../protocols/dwn/types.ts';
import type { Incoming } from './tables.ts';

const DATA_RULES = 'data rules';
/** A role is a record with a recipient, and so is a permission. */
const rolesIn = (protocol?: string): string => `roles in ${protocol}`;
const ANY_ROLE = 'any role';

export function providedBy({ message, initialWrite }: Commit): string[] {
  const recordId = recordIdOf(message);
  if (!recordId) return [DATA_RULES];
  const write = isWrite(message) ? message : initialWrite;
  return write?.descriptor.recipient ? [recordId, rolesIn(write.descriptor.protocol), ANY_ROLE] : [recordId];
}

function neededBy(message: GenericMessage): string[] {
  const common = [DATA_RULES, rolesIn(PermissionsProtocol.uri)];
  // A delete does not name its protocol.
  if (isDelete(message)) return [...common, message.descriptor.recordId, ANY_ROLE];
  if (!isWrite(message)) return common;
  const ancestors = message.contextId?.split('/') ?? [];
  return [...common, message.recordId, ...ancestors, rolesIn(message.descriptor.protocol)];
}

/** Nothing for a row that the server failed to hand over, which only time can cure. */
export const awaitedBy = ({ entry }: Incoming): string[] => (entry ? neededBy(entry.message) : []);
