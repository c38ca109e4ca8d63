// What our own server adds to the wire so that a client can explain a refusal: see docs/self-hosting.md.
import * as v from 'valibot';

/** Each reason, with the status code that carries it. */
export const REFUSAL_CODES = {
  /** The server is private, and this DID is not among its members. */
  notInvited: 401,
  notRegistered: 401,
  termsChanged: 401,
  /** The invitation is unknown, used up or expired. */
  invitationInvalid: 403,
  recordTooLarge: 413,
  requestTooLarge: 413,
  rateLimited: 429,
  tooManySubscriptions: 429,
  tooManySockets: 503,
  // A wallet tries a 5xx again later, and room may have been made by then.
  quotaExceeded: 507,
} as const;

export type RefusalReason = keyof typeof REFUSAL_CODES;

const Amount = v.optional(v.pipe(v.number(), v.minValue(0)));

const Refusal = v.object({
  reason: v.picklist(Object.keys(REFUSAL_CODES) as RefusalReason[]),
  /** In bytes, requests a second, sockets or subscriptions. */
  limit: Amount,
  /** The bytes that the tenant holds. */
  used: Amount,
  retryAfterSeconds: Amount,
});

export type Refusal = v.InferOutput<typeof Refusal>;

/** A DWN reply's `status`, or the `status` in the body of another route's refusal. */
export interface RefusalStatus {
  code: (typeof REFUSAL_CODES)[RefusalReason];
  detail: string;
  refusal: Refusal;
}

export const refusalStatus = (refusal: Refusal, detail: string): RefusalStatus => ({
  code: REFUSAL_CODES[refusal.reason],
  detail,
  refusal,
});

export function refusalOf(status: unknown): Refusal | undefined {
  const parsed = v.safeParse(v.object({ refusal: Refusal }), status);
  return parsed.success ? parsed.output.refusal : undefined;
}

/** The member `limits` of `/info`. One that is missing does not apply. */
export interface ServerLimits {
  recordBytes: number;
  quotaBytes?: number;
  /** For each client address. */
  requestsPerSecond?: number;
  sockets: number;
  subscriptionsPerSocket: number;
}

/** The code rides in the fragment, which reaches no server's log. */
export const invitationAddress = (server: string, code: string): string => `${server}/#invite=${code}`;

/** The code in a pasted address. It is redeemed by posting `{ did, code }` to `/invitation`. */
export const invitationIn = (address: string): string | undefined =>
  /#invite=([0-9a-f]{32})\b/i.exec(address)?.[1]?.toLowerCase();
