import { expect, it, vi } from 'vitest';
import { createEmitter } from '../../../lib/base/emitter.ts';
import { createSitePayment } from '../../../lib/features/payments/site-payment.ts';
import { baseServices } from '../../support/base-services.ts';
import { eventually, siteCall } from '../prompts/support.ts';

it.each(['before', 'during'])(
  'tbdex.pay settles when its page leaves %s the wait for the order',
  async (when) => {
    const call = siteCall();
    const saves = createEmitter();
    const store = { onSave: saves.subscribe, get: vi.fn(() => new Promise(() => {})) };
    const prompts = { ask: async () => when === 'before' && call.leave() };
    const checkout = { withdraw: async () => 'exchange' };
    const pay = createSitePayment(
      { ...baseServices(), prompts },
      { store, checkout, siteRequests: new Map() },
    );

    const outcome = pay({ payoutCurrency: 'EUR', amount: '1' }, call).catch((error) => error);
    if (when === 'during') {
      await eventually(() => expect(store.get).toHaveBeenCalled());
      call.leave();
    }
    expect(await outcome).toBe(call.signal.reason);
    // A listener that was left behind would read this.
    const read = vi.fn();
    saves.emit(Object.defineProperty({}, 'after', { get: read }));
    expect(read).not.toHaveBeenCalled();
  },
);
