// The messages with which a sandbox PFI answers an order or a cancellation.
import type { Dialect, Status } from '../../lib/protocols/tbdex/schemas.ts';
import type { Deal, Step } from './ledger.ts';
import { payinInstruction } from './quotes.ts';

function status(dialect: Dialect, name: Status, details?: string): Step {
  const data = dialect === 'legacy' ? { orderStatus: name } : { status: name, ...(details && { details }) };
  return { kind: 'orderstatus', data };
}

export const closing = (success: boolean, reason: string): Step => ({
  kind: 'close',
  data: { success, reason },
});

export function acknowledgement(dialect: Dialect, { messages: [rfq] }: Deal): Step[] {
  const instructions: Step = {
    kind: 'orderinstructions',
    data: { payin: payinInstruction(rfq), payout: {} },
  };
  return [...(dialect === 'final' ? [instructions] : []), status(dialect, 'PAYIN_PENDING')];
}

export function payout(dialect: Dialect, { credit }: Deal): Step[] {
  return [
    status(dialect, 'PAYIN_SETTLED'),
    { ...status(dialect, 'PAYOUT_SETTLED'), credit },
    closing(true, 'The play money has arrived.'),
  ];
}

export function refund(dialect: Dialect, { debit }: Deal, reason: string): Step[] {
  return [
    status(dialect, 'REFUND_INITIATED'),
    { ...status(dialect, 'REFUND_SETTLED'), credit: debit },
    closing(false, reason),
  ];
}

export function failedPayout(dialect: Dialect, deal: Deal): Step[] {
  return [
    status(dialect, 'PAYIN_SETTLED'),
    status(dialect, 'PAYOUT_FAILED', 'The recipient’s account is closed.'),
    ...refund(dialect, deal, 'The payout failed, so the money went back.'),
  ];
}
