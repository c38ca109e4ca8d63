// Everything that a sandbox PFI sends is made and signed by the published library of its dialect.
import * as legacy from '@tbdex/protocol';
import type { BearerDid } from '@web5/dids';
import * as final from 'tbdex-protocol-final';
import type { Balance, Message, Offering, Thread } from '../../lib/protocols/tbdex/model.ts';
import type { Dialect } from '../../lib/protocols/tbdex/schemas.ts';
import type { OfferingData } from './catalog.ts';
import type { Step } from './ledger.ts';

interface Maker {
  create(options: { metadata: object; data: object }): { metadata: object; sign(did: object): Promise<void> };
}

const makersOf = (library: typeof legacy | typeof final): Record<string, Maker> => ({
  offering: library.Offering,
  balance: library.Balance,
  quote: library.Quote,
  orderstatus: library.OrderStatus,
  close: library.Close,
  ...('OrderInstructions' in library && { orderinstructions: library.OrderInstructions }),
});

export interface PfiSigner {
  offering(data: OfferingData, index: number): Promise<Offering>;
  balance(currencyCode: string, available: string): Promise<Balance>;
  reply(thread: Thread, step: Step): Promise<Message>;
}

export function createPfiSigner(dialect: Dialect, did: BearerDid): PfiSigner {
  const makers = makersOf(dialect === 'legacy' ? legacy : final);

  async function sign<Signed>(kind: string, data: object, metadata: object = {}): Promise<Signed> {
    const made = (makers[kind] as Maker).create({ metadata: { from: did.uri }, data });
    Object.assign(made.metadata, metadata);
    await made.sign(did);
    return JSON.parse(JSON.stringify(made));
  }

  return {
    // The ids stay the same between runs, as a real PFI's would.
    offering: (data, index) => sign('offering', data, { id: `offering_01j${`${index}`.padStart(23, '0')}` }),
    balance: (currencyCode, available) => sign('balance', { currencyCode, available }),
    reply: ([{ metadata }], { kind, data }) =>
      sign(kind, data, { to: metadata.from, exchangeId: metadata.exchangeId }),
  };
}
