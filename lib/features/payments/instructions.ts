// The provider's instructions that still apply.
import { isKind, STORED_BALANCE } from '../../protocols/tbdex/model.ts';
import { type Instruction, readInstructions, readStatus } from '../../protocols/tbdex/progress.ts';
import type { Exchange } from './exchange.ts';
import { stageOf } from './stage.ts';

export function currentInstructions(exchange: Exchange): Instruction[] {
  const stage = stageOf(exchange);
  // Once the money is in, an instruction to pay would invite a second payment.
  const isPaidIn = exchange.thread
    .filter((message) => isKind(message, 'orderstatus'))
    .map(readStatus)
    .some(({ status }) => status && status !== 'PAYIN_PENDING' && status !== 'PAYIN_INITIATED');
  return readInstructions(exchange.thread).filter(({ side }) =>
    side === 'payin' ? stage === 'ordered' && !isPaidIn : stage === 'ordered' || stage === 'completed',
  );
}

/** There is a link to open, or money to send by hand, as with a bank transfer. */
export function waitsForUser(exchange: Exchange): boolean {
  const isPaidFromOutside = exchange.thread[0].data.payin.kind !== STORED_BALANCE;
  return (
    stageOf(exchange) === 'ordered' &&
    currentInstructions(exchange).some(({ side, link }) => link || (side === 'payin' && isPaidFromOutside))
  );
}
