import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { WalletError } from '../../base/errors.ts';
import { createKeyedLock, type KeyedLock } from '../../base/locks.ts';
import { timeOf } from '../../protocols/tbdex/model.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, ownerOf, sharedPart } from './exchange.ts';
import { sealJson, unsealJson } from './sealed.ts';
import { isPending, needsFollowing, stageOf } from './stage.ts';
import type { ExchangeRow } from './tables.ts';

export interface ExchangeStore {
  find(id: string): Promise<Exchange | undefined>;
  get(id: string): Promise<Exchange>;
  /** Newest first. */
  where(index: 'did' | 'paymentId', value: string): Promise<Exchange[]>;
  /** Call it under the exchange's lock. The exchange is on disk when it resolves. */
  save(exchange: Exchange): Promise<void>;
  /** Whoever changes an exchange, or speaks for it to the provider, holds this under its id. */
  lock: KeyedLock;
  onSave: Subscribe<{ before?: Exchange; after: Exchange }>;
}

const isSame = (first: unknown, second: unknown): boolean => JSON.stringify(first) === JSON.stringify(second);

export function createExchangeStore({ db, vault, changes }: PaymentDependencies): ExchangeStore {
  const saves = createEmitter<{ before?: Exchange; after: Exchange }>();
  const open = ({ sealed }: ExchangeRow): Promise<Exchange> => unsealJson(vault, sealed);

  async function find(id: string): Promise<Exchange | undefined> {
    const row = await db.exchanges.get(id);
    return row && open(row);
  }

  async function save(exchange: Exchange): Promise<void> {
    const old = await db.exchanges.get(idOf(exchange));
    const before = old && (await open(old));
    const followed = needsFollowing(exchange) ? 1 : 0;
    const pending = followed && isPending(stageOf(exchange)) ? 1 : 0;
    if (isSame(before, exchange) && old?.followed === followed && old.pending === pending) return;
    const isShared = before && !old.unshared && isSame(sharedPart(before), sharedPart(exchange));
    const row: ExchangeRow = {
      id: idOf(exchange),
      did: ownerOf(exchange),
      paymentId: exchange.paymentId,
      followed,
      pending,
      unshared: isShared ? 0 : 1,
      sealed: await sealJson(vault, exchange),
    };
    await db.exchanges.put(row);
    changes.emit('payment');
    saves.emit({ before, after: structuredClone(exchange) });
  }

  return {
    find,
    save,
    lock: createKeyedLock(),
    onSave: saves.subscribe,
    async get(id) {
      const exchange = await find(id);
      if (!exchange) throw new WalletError('invalidRequest', 'This wallet has no such payment.');
      return exchange;
    },
    async where(index, value) {
      const exchanges = await Promise.all(
        (await db.exchanges.where(index).equals(value).toArray()).map(open),
      );
      return exchanges.sort((first, second) => timeOf(second.thread[0]) - timeOf(first.thread[0]));
    },
  };
}
