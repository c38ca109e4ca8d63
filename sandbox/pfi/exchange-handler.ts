// What a sandbox PFI does with messages that its server has verified. It is the same in both dialects.
import { isLoopbackHost } from '../../lib/base/addresses.ts';
import { request } from '../../lib/base/http.ts';
import { createKeyedLock } from '../../lib/base/locks.ts';
import type { Balance, Thread } from '../../lib/protocols/tbdex/model.ts';
import { findMessage, type Message, type Offering, type Rfq } from '../../lib/protocols/tbdex/model.ts';
import type { Dialect } from '../../lib/protocols/tbdex/schemas.ts';
import { customerOf, type Deal, type Ledger, type Step } from './ledger.ts';
import { acknowledgement, closing, failedPayout, payout, refund } from './plans.ts';
import { priceRfq } from './quotes.ts';
import type { PfiScript } from './script.ts';
import type { PfiSigner } from './signing.ts';

const STEP_MILLISECONDS = 250;

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export interface ExchangeHandler {
  did: string;
  offerings: Offering[];
  received: Message[];
  exchange(id: string): Promise<Thread | undefined>;
  exchangesOf(customer: string): Promise<Thread[]>;
  balancesOf(customer: string): Promise<Balance[]>;
  /** Throws a `Refusal`. */
  receive(message: Message, replyTo?: string): Promise<void>;
}

interface HandlerOptions {
  did: string;
  dialect: Dialect;
  offerings: Offering[];
  ledger: Ledger;
  signer: PfiSigner;
  script(): PfiScript;
}

/** Posts the newest message, once. A customer who misses it still finds it by asking. */
function callBack({ replyTo = '', messages }: Deal): void {
  if (!isLoopbackHost(URL.parse(replyTo)?.hostname ?? 'none')) return;
  const body = JSON.stringify({ message: messages.at(-1) });
  void Promise.allSettled([
    request(replyTo, { method: 'POST', headers: { 'content-type': 'application/json' }, body }),
  ]);
}

export function createExchangeHandler({
  did,
  dialect,
  offerings,
  ledger,
  signer,
  script,
}: HandlerOptions): ExchangeHandler {
  const lock = createKeyedLock();
  const received: Message[] = [];
  const offeringOf = ({ data }: Rfq): Offering =>
    offerings.find(({ metadata }) => metadata.id === data.offeringId) as Offering;

  async function send(deal: Deal, step: Step): Promise<void> {
    deal.messages.push(await signer.reply(deal.messages, step));
    if (step.credit) ledger.move(customerOf(deal), step.credit, 1);
    ledger.save();
    callBack(deal);
  }

  /** Steps fall due with time and are taken when someone asks, so there are no timers to resume. */
  function withBooksUpToDate<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return lock('books', async () => {
      for (const deal of script().paused ? [] : ledger.deals.values()) {
        while (deal.plan.length > 0 && deal.nextStepAt <= Date.now()) {
          deal.nextStepAt += STEP_MILLISECONDS;
          await send(deal, deal.plan.shift() as Step);
        }
      }
      return work();
    });
  }

  async function takeRfq(rfq: Rfq, replyTo?: string): Promise<void> {
    if (ledger.deals.has(rfq.metadata.id)) throw new Refusal(409, 'This exchange already exists.');
    const { quote, ...moves } = priceRfq(rfq, offeringOf(rfq).data, dialect, script());
    const deal: Deal = { messages: [rfq], ...moves, plan: [], nextStepAt: 0, replyTo };
    const signed = await signer.reply(deal.messages, { kind: 'quote', data: quote });
    if (script().quote === 'forged') Object.assign(signed.data, { expiresAt: '2099-01-01T00:00:00Z' });
    deal.messages.push(signed);
    ledger.deals.set(rfq.metadata.id, deal);
    callBack(deal);
  }

  /** On purpose, a second order is charged like the first. Only the very same message counts once. */
  async function takeOrder(deal: Deal, order: Message): Promise<void> {
    const expiresAt = Date.parse(findMessage(deal.messages, 'quote')?.data.expiresAt ?? '');
    if (expiresAt < Date.now()) throw new Refusal(410, 'The quote has expired.');
    if (deal.debit && !ledger.move(customerOf(deal), deal.debit, -1)) {
      throw new Refusal(400, `Your balance is below ${deal.debit.amount} ${deal.debit.currency}.`);
    }
    deal.messages.push(order);
    for (const step of acknowledgement(dialect, deal)) await send(deal, step);
    deal.plan = (script().refund ? failedPayout : payout)(dialect, deal);
    deal.nextStepAt = Date.now() + STEP_MILLISECONDS;
  }

  async function takeCancellation(deal: Deal, message: Message): Promise<void> {
    const { from } = message.metadata;
    const isOrdered = Boolean(findMessage(deal.messages, 'order'));
    const isBeforePayout = deal.plan.some(({ data }) => Object.values(data).includes('PAYOUT_SETTLED'));
    if (findMessage(deal.messages, 'close')) throw new Refusal(409, 'This exchange is closed.');
    if (isOrdered && !(offeringOf(deal.messages[0]).data.cancellation?.enabled && isBeforePayout)) {
      throw new Refusal(409, 'This order can no longer be cancelled.');
    }
    deal.messages.push(message);
    deal.plan = [];
    if (message.metadata.kind === 'close') {
      // The published servers let nothing follow a close, so the money goes back without a word.
      if (isOrdered && deal.debit) ledger.move(from, deal.debit, 1);
      return;
    }
    const reason = 'Cancelled at your request.';
    for (const step of isOrdered ? refund(dialect, deal, reason) : [closing(false, reason)]) {
      await send(deal, step);
    }
  }

  async function take(message: Message, replyTo?: string): Promise<void> {
    const { kind, exchangeId, from } = message.metadata;
    if (kind === 'rfq') return takeRfq(message as Rfq, replyTo);
    const deal = ledger.deals.get(exchangeId);
    if (!deal || customerOf(deal) !== from) throw new Refusal(404, 'There is no such exchange.');
    if (deal.messages.some(({ signature }) => signature === message.signature)) return;
    if (kind !== 'order') return takeCancellation(deal, message);
    if (!findMessage(deal.messages, 'order') && findMessage(deal.messages, 'close')) {
      throw new Refusal(409, 'This exchange is closed.');
    }
    return takeOrder(deal, message);
  }

  return {
    did,
    offerings,
    received,
    exchange: (id) => withBooksUpToDate(() => structuredClone(ledger.deals.get(id)?.messages)),
    exchangesOf: (customer) =>
      withBooksUpToDate(() => ledger.dealsOf(customer).map(({ messages }) => structuredClone(messages))),
    balancesOf: (customer) =>
      withBooksUpToDate(() =>
        Promise.all(Object.entries(ledger.balances(customer)).map((entry) => signer.balance(...entry))),
      ),
    receive: (message, replyTo) =>
      withBooksUpToDate(async () => {
        received.push(message);
        await take(message, replyTo);
        ledger.save();
      }),
  };
}
