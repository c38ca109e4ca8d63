import { WalletError } from '../../../base/errors.ts';
import type { Reply } from '../types.ts';
import { hostOf } from './json-rpc.ts';

type Status = Reply['status'];

/** The server takes nothing from this identity yet. No message is to blame. */
export class NotAdmitted extends WalletError {
  readonly lacks: 'registration' | 'document';

  constructor(server: string, lacks: NotAdmitted['lacks']) {
    const problem =
      lacks === 'registration'
        ? 'wants this identity to register first'
        : 'cannot look this identity up yet. A new one takes a moment to be published';
    super('unavailable', `${hostOf(server)} ${problem}.`);
    this.lacks = lacks;
  }
}

/** The engine's errors that a later message can cure, and what each is waiting for. */
const DEPENDENCIES: [RegExp, string][] = [
  [/^ProtocolAuthorizationProtocolNotFound/, 'Its app’s data rules are missing.'],
  [
    /^ProtocolAuthorization(IncorrectProtocolPath|ParentNotFound)/,
    'The record that it belongs to is missing or was deleted.',
  ],
  [/^ProtocolAuthorization(MatchingRole|DuplicateRole)/, 'The role that it relies on is missing or taken.'],
  [/^ProtocolAuthorization/, 'It does not fit its app’s present data rules.'],
  [/^GrantAuthorizationGrantMissing/, 'The permission that it relies on is missing.'],
  [/^RecordsWriteGetInitialWriteNotFound/, 'The record’s first version is missing.'],
  [/^RecordsWriteNotAllowedAfterDelete/, 'The record was deleted elsewhere.'],
  [/^GeneralJwsVerifierGetPublicKeyNotFound/, 'Its author could not be looked up.'],
];

export const isAccepted = ({ code }: Status): boolean => code === 202 || code === 204;

export const isAfterDelete = ({ detail }: Status): boolean =>
  detail.startsWith('RecordsWriteNotAllowedAfterDelete');

/** The answer to a write without data, where the version before it does not have that data. */
export const wantsData = ({ detail }: Status): boolean =>
  /^RecordsWrite(Missing(Encoded)?DataInPrevious|Data(Cid|Size)Mismatch)/.test(detail);

export function judgeRefusal({ code, detail }: Status): { mayPass: boolean; reason: string } {
  const answer = `${code} ${detail.slice(0, 300)}`;
  const waitsFor = DEPENDENCIES.find(([pattern]) => pattern.test(detail))?.[1];
  return { mayPass: Boolean(waitsFor) || code >= 500, reason: waitsFor ? `${waitsFor} (${answer})` : answer };
}

/** Throws where an answer is about the server or the identity, whatever the message. */
export function requireAdmission(server: string, { code, detail }: Status, signedByIdentity: boolean): void {
  if (code === 429) throw new WalletError('unavailable', `${hostOf(server)} is too busy at the moment.`);
  if (code !== 401) return;
  if (/not a registered tenant|not an active tenant|terms-of-service is outdated/i.test(detail)) {
    throw new NotAdmitted(server, 'registration');
  }
  if (signedByIdentity && detail.startsWith('GeneralJwsVerifierGetPublicKeyNotFound')) {
    throw new NotAdmitted(server, 'document');
  }
}
