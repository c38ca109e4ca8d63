import type { Dwn, GenericMessage, UnionMessageReply } from '@tbd54566975/dwn-sdk-js';
import { createKeyedLock } from '../lib/base/locks.ts';
import { SECOND, sleep } from '../lib/base/time.ts';

/** An upload that has stalled must not shut out the one that replaces it. */
const LONGEST_TURN = 5 * SECOND;

interface Change {
  recordId?: unknown;
  descriptor?: { recordId?: unknown; definition?: { protocol?: unknown } };
}

/** The record or protocol that a message changes. The engine has not checked the message yet. */
function subjectOf(message: Change | undefined): string | undefined {
  const { recordId, definition } = message?.descriptor ?? {};
  const subject = message?.recordId ?? recordId ?? definition?.protocol;
  return typeof subject === 'string' ? subject : undefined;
}

/**
 * The engine looks at a record and then changes it, with no lock between. Two messages that arrive together
 * are both stored, even two copies of one.
 */
export function changeRecordsInTurn(dwn: Pick<Dwn, 'processMessage'>): void {
  const inTurn = createKeyedLock();
  const process = dwn.processMessage.bind(dwn) as (...input: unknown[]) => Promise<UnionMessageReply>;
  dwn.processMessage = ((tenant: string, message: GenericMessage, options: unknown) => {
    const subject = subjectOf(message as Change);
    if (subject === undefined) return process(tenant, message, options);
    return new Promise<UnionMessageReply>((resolve) => {
      void inTurn(`${tenant} ${subject}`, async () => {
        const reply = process(tenant, message, options);
        resolve(reply);
        const ended = new AbortController();
        await Promise.race([Promise.allSettled([reply]), sleep(LONGEST_TURN, ended.signal)]);
        ended.abort();
      });
    });
  }) as Dwn['processMessage'];
}
