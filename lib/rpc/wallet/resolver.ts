import * as v from 'valibot';
import type { Services } from '../../background/services.ts';
import { walletMethod } from '../method.ts';

export const resolverMethods = ({ resolver }: Services) => ({
  'resolver.setRelays': walletMethod(v.object({ relays: v.array(v.string()) }), ({ relays }) =>
    resolver.relays.set(relays),
  ),
});
