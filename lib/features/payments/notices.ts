// The toolbar badge and the notifications. They show on a locked screen too, so they name no amount.

import { harmless } from '../../base/text.ts';
import { SECOND } from '../../base/time.ts';
import { timeOf } from '../../protocols/tbdex/model.ts';
import { cancelRefusalOf } from './claims.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf } from './exchange.ts';
import { waitsForUser } from './instructions.ts';
import { mayBeOrdered, type Stage, stageOf } from './stage.ts';

/** A quote that comes sooner finds the user still looking at its screen. */
const SLOW_QUOTE = 10 * SECOND;

const OUTCOMES: Partial<Record<Stage, string>> = {
  completed: 'Payment completed',
  refunded: 'Payment refunded',
  cancelled: 'Payment cancelled',
  failed: 'Payment failed',
  expired: 'Payment not made',
  closed: 'Payment closed',
};

function newsOf(before: Exchange, after: Exchange): string | undefined {
  const [was, is] = [stageOf(before), stageOf(after)];
  const wasOpen = mayBeOrdered(before) || before.signedOrder || (was === 'unknown' && mayBeOrdered(after));
  const outcome = was !== is && wasOpen ? OUTCOMES[is] : undefined;
  if (cancelRefusalOf(after) && !cancelRefusalOf(before))
    return outcome ? `Not cancelled: ${outcome.toLowerCase()}` : 'Payment not cancelled';
  if (outcome) return outcome;
  if (!after.paymentId) return undefined;
  if (waitsForUser(after) && !waitsForUser(before)) return 'Payment instructions are ready';
  const isSlow = Date.now() - timeOf(after.thread[0]) > SLOW_QUOTE;
  return was === 'quoting' && is === 'quoted' && isSlow ? 'Your quote is ready' : undefined;
}

export async function showBadge({ db, platform }: PaymentDependencies): Promise<void> {
  await platform.setBadge(await db.exchanges.where('pending').equals(1).count());
}

export async function notifyOfChange(
  { platform }: PaymentDependencies,
  before: Exchange,
  after: Exchange,
): Promise<void> {
  const title = newsOf(before, after);
  if (!title) return;
  const message = `Through ${harmless(after.providerName)}. Click for the details.`;
  await platform.notify({ title, message, route: `/activity/${idOf(after)}` });
}
