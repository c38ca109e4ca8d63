import { WalletError } from '../../../base/errors.ts';
import { formatBytes, formatCount } from '../../../base/format.ts';
import { HOUR, SECOND } from '../../../base/time.ts';
import type { Refusal } from '../refusals.ts';

/** A server has declined because of one of its limits or rules. The message is ours, and not the server's. */
export class ServerRefusal extends WalletError {
  readonly reason: Refusal['reason'];
  /** How long the server asks to be left alone, in milliseconds. 0 if it has not said. */
  readonly retryAfter: number;

  constructor(host: string, refusal: Refusal) {
    const retryAfter = Math.min((refusal.retryAfterSeconds ?? 0) * SECOND, HOUR);
    const code = refusal.reason === 'recordTooLarge' ? 'tooLarge' : 'unavailable';
    super(code, `${host} ${describe(refusal, retryAfter)}`);
    this.reason = refusal.reason;
    this.retryAfter = retryAfter;
  }
}

function describe({ reason, limit }: Refusal, retryAfter: number): string {
  switch (reason) {
    case 'notInvited':
      return 'is a private server, and does not know this identity. Ask its operator for an invitation.';
    case 'invitationInvalid':
      return 'does not take this invitation: it is used up, has expired or was mistyped. Ask its operator for a new one.';
    case 'notRegistered':
    case 'termsChanged':
      return 'wants this identity to register first.';
    case 'recordTooLarge':
      return limit ? `takes records of up to ${formatBytes(limit)}.` : 'takes no record of this size.';
    case 'requestTooLarge':
      return 'takes no request of this size.';
    case 'quotaExceeded':
      return 'has no room for it.';
    case 'tooManySockets':
    case 'tooManySubscriptions':
      return 'has no live connection free for this identity.';
    case 'rateLimited': {
      const wait = retryAfter ? formatCount(Math.ceil(retryAfter / SECOND), 'second') : 'a moment';
      return `is getting too many requests, and asks to wait ${wait} before the next try.`;
    }
  }
}

export const isRefusal = (error: unknown, ...reasons: Refusal['reason'][]): error is ServerRefusal =>
  error instanceof ServerRefusal && reasons.includes(error.reason);

/** For HTTP 429, which may also come from a proxy. Retry-After holds seconds or a date. */
export function rateLimitOf(host: string, { headers }: Response): ServerRefusal {
  const text = headers.get('retry-after')?.trim() ?? '';
  const seconds = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / SECOND;
  return new ServerRefusal(host, { reason: 'rateLimited', retryAfterSeconds: Math.max(0, seconds || 0) });
}
