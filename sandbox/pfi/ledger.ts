// A sandbox PFI's books, which last between runs.
import Big from 'big.js';
import type { Message, MessageKind, Thread } from '../../lib/protocols/tbdex/model.ts';
import { readJsonFile, writeJsonFile } from '../json-file.ts';

const OPENING_BALANCES = { USD: '1000.00' };

export interface Money {
  currency: string;
  amount: string;
}

/** A message that the PFI is still to send. */
export interface Step {
  kind: MessageKind;
  data: object;
  credit?: Money;
}

export interface Deal {
  messages: Thread;
  /** What an order takes from the stored balance, and adds to it. */
  debit?: Money;
  credit?: Money;
  plan: Step[];
  nextStepAt: number;
  /** Where the customer has asked to be sent each message. */
  replyTo?: string;
}

export interface Ledger {
  deals: Map<string, Deal>;
  dealsOf(did: string): Deal[];
  balances(did: string): Record<string, string>;
  /** False, with nothing changed, where the balance would fall below zero. */
  move(did: string, money: Money, sign: 1 | -1): boolean;
  save(): void;
}

export const customerOf = ({ messages }: { messages: [Message, ...Message[]] }): string =>
  messages[0].metadata.from;

export function openLedger(file: string): Ledger {
  const saved = readJsonFile<{ deals: [string, Deal][]; accounts: [string, Record<string, string>][] }>(
    file,
    {
      deals: [],
      accounts: [],
    },
  );
  const deals = new Map(saved.deals);
  const accounts = new Map(saved.accounts);
  const balances = (did: string): Record<string, string> => accounts.get(did) ?? OPENING_BALANCES;
  return {
    deals,
    balances,
    dealsOf: (did) => [...deals.values()].filter((deal) => customerOf(deal) === did),
    move(did, { currency, amount }, sign) {
      const balance = Big(balances(did)[currency] ?? 0).plus(Big(amount).times(sign));
      if (balance.lt(0)) return false;
      accounts.set(did, { ...balances(did), [currency]: balance.toFixed(2) });
      return true;
    },
    save: () => writeJsonFile(file, { deals: [...deals], accounts: [...accounts] }),
  };
}
