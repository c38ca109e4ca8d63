// The one place that reads the status of a DWN reply, be it a server's or the replica's.
import { REFUSAL_CODES, refusalOf } from '../refusals.ts';
import type { Reply } from '../types.ts';

type Status = Reply['status'];

export interface Verdict {
  outcome:
    | 'accepted'
    /** The DWN has this message already, or a newer version. */
    | 'superseded'
    /** For a delete: the record is deleted already, or was never there. */
    | 'notFound'
    /** A write to a deleted record. */
    | 'afterDelete'
    /** A write without data, where the version before it does not have that data. */
    | 'needsData'
    /** It lacks something that may yet come, or the DWN failed. */
    | 'blocked'
    | 'refused';
  /** For the user. */
  reason: string;
  /** Only where a server's quota is the cause: the bytes that it still has room for. */
  roomLeft?: number;
}

export const NO_FIRST_VERSION = 'The record’s first version is missing.';
export const NO_ROOM = 'The server has no room for it.';

/** The engine's error codes that a later message can cure, and what each is waiting for. */
const DEPENDENCIES: [RegExp, string][] = [
  [/^ProtocolAuthorizationProtocolNotFound/, 'Its app’s data rules are missing.'],
  [
    /^ProtocolAuthorization(IncorrectProtocolPath|ParentNotFound)/,
    'The record that it belongs to is missing or was deleted.',
  ],
  [/^ProtocolAuthorization(MatchingRole|DuplicateRole)/, 'The role that it relies on is missing or taken.'],
  [/^ProtocolAuthorization/, 'It does not fit its app’s present data rules.'],
  [/^GrantAuthorizationGrantMissing/, 'The permission that it relies on is missing.'],
  [/^RecordsWriteGetInitialWriteNotFound/, NO_FIRST_VERSION],
  [/^RecordsWriteNotAllowedAfterDelete/, 'The record was deleted elsewhere.'],
  [/^GeneralJwsVerifierGetPublicKeyNotFound/, 'Its author could not be looked up.'],
];

const NEEDS_DATA = /^RecordsWrite(Missing(Encoded)?DataInPrevious|Data(Cid|Size)Mismatch)/;

/** The engine puts its error code before the text. */
const errorCodeOf = ({ detail }: Status): string => /^\w*/.exec(detail)?.[0] ?? '';

/**
 * The engine also answers 400 or 401 when its own storage fails, as with "Database is not open". Only an
 * answer that begins with an error code is a judgement of the message. `answer` is the status and its text.
 */
export const isUnexplainedRefusal = (answer: string): boolean =>
  /^40[01] (?![A-Z][a-z]+[A-Z]\w*(:|$))/.test(answer);

export function verdictOf(status: Status): Verdict {
  const { code, detail } = status;
  const errorCode = errorCodeOf(status);
  const waitsFor = DEPENDENCIES.find(([pattern]) => pattern.test(errorCode))?.[1];
  const answer = `${code} ${detail.slice(0, 300)}`;
  const reason = waitsFor ? `${waitsFor} (${answer})` : answer;
  if (code === 202 || code === 204) return { outcome: 'accepted', reason };
  if (code === 409) return { outcome: 'superseded', reason };
  if (code === 404) return { outcome: 'notFound', reason };
  const refusal = code === REFUSAL_CODES.quotaExceeded ? refusalOf(status) : undefined;
  if (refusal?.reason === 'quotaExceeded') {
    const { limit = Infinity, used = 0 } = refusal;
    return { outcome: 'blocked', reason: NO_ROOM, roomLeft: Math.max(0, limit - used) };
  }
  if (errorCode === 'RecordsWriteNotAllowedAfterDelete') return { outcome: 'afterDelete', reason };
  if (NEEDS_DATA.test(errorCode)) return { outcome: 'needsData', reason };
  const mayPass = waitsFor || code >= 500 || isUnexplainedRefusal(answer);
  return { outcome: mayPass ? 'blocked' : 'refused', reason };
}

export const mayPassLater = ({ outcome }: Verdict): boolean =>
  outcome === 'blocked' || outcome === 'afterDelete' || outcome === 'superseded';

/** Why a server did not look at a message at all. */
export type Denial = 'busy' | 'notTenant' | 'inactiveTenant' | 'unknownSigner';

/** The stock server's tenant gate gives no error code, so here, and nowhere else, its English is read. */
export function denialOf(status: Status): Denial | undefined {
  if (status.code === 429) return 'busy';
  if (status.code !== 401) return undefined;
  const reason = refusalOf(status)?.reason;
  if (reason === 'notInvited' || reason === 'notRegistered') return 'notTenant';
  if (reason === 'termsChanged') return 'inactiveTenant';
  if (/not a (registered )?tenant/i.test(status.detail)) return 'notTenant';
  if (/not an active tenant|terms-of-service is outdated/i.test(status.detail)) return 'inactiveTenant';
  return errorCodeOf(status) === 'GeneralJwsVerifierGetPublicKeyNotFound' ? 'unknownSigner' : undefined;
}

/** A server that takes registrations says this of every DID that it has never had. */
export const isNotTenant = (status: Status): boolean => denialOf(status) === 'notTenant';
