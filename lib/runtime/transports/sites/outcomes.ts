// What the logs say of a call, from the evidence: its reply, its error, or the page's own word.
import * as v from 'valibot';
import { reportOf } from '../../../base/errors.ts';
import type { CallReport, Ruling } from './call.ts';

export type Verdict = Pick<CallReport, 'outcome' | 'detail' | 'rule' | 'reason'>;

const dwnResult = v.object({
  reply: v.object({ status: v.object({ code: v.number(), detail: v.unknown() }) }),
});

const NOT_VALID = 'The request was not valid.';

export function verdictOnResult(result: unknown, { rule, isLimited }: Ruling): Verdict {
  const status = v.is(dwnResult, result) ? result.reply.status : undefined;
  const detail = status && `${status.code} ${status.detail}`;
  if (status && status.code >= 300) {
    const reason =
      status.code === 404 ? 'There is no such record.' : `The data store answered ${status.code}.`;
    return { outcome: 'failed', detail, rule, reason };
  }
  return isLimited ? { outcome: 'limited', detail, rule, reason: rule } : { outcome: 'done', detail, rule };
}

export function verdictOnError(error: unknown): Verdict {
  const { code, message } = reportOf(error);
  return {
    outcome: code === 'unavailable' ? 'failed' : 'refused',
    detail: `${code}: ${message}`,
    reason: code === 'invalidRequest' ? NOT_VALID : message,
  };
}

/** What a page says of a call that never left it. The page can make it up, but only about itself. */
export const pageRefusal = v.object({
  method: v.string(),
  code: v.picklist(['invalidRequest', 'tooLarge', 'rateLimited']),
  message: v.string(),
  input: v.optional(v.unknown()),
});

const PAGE_REASONS = {
  invalidRequest: NOT_VALID,
  tooLarge: 'The request was too large.',
  rateLimited: 'Too many calls were waiting.',
};

export function verdictOfPage({ code, message }: v.InferOutput<typeof pageRefusal>): Verdict {
  return { outcome: 'refusedInPage', detail: `${code}: ${message}`, reason: PAGE_REASONS[code] };
}
