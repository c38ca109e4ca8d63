import * as v from 'valibot';
import type { Services } from '../../background/services.ts';
import { walletMethod } from '../method.ts';
import { password, phrase, WHILE_LOCKED } from './vault.ts';

const text = v.pipe(v.string(), v.maxLength(500));

export const recoveryMethods = ({ recovery: { setup } }: Services) => ({
  'setup.create': walletMethod(v.object({ password }), (input) => setup.create(input.password), WHILE_LOCKED),
  'setup.restore': walletMethod(
    v.object({ phrase, password }),
    (input) => setup.restore(input.phrase, input.password),
    WHILE_LOCKED,
  ),
  'setup.startOver': walletMethod(v.undefined(), setup.startOver, WHILE_LOCKED),
  'setup.phrase': walletMethod(v.undefined(), setup.newPhrase),
  'setup.confirmPhrase': walletMethod(v.object({ words: v.array(text) }), ({ words }) =>
    setup.confirmPhrase(words),
  ),
  'setup.finish': walletMethod(
    v.object({
      name: text,
      server: v.optional(text),
      relays: v.array(text),
      searchFurther: v.optional(v.boolean()),
    }),
    setup.finish,
  ),
  'setup.changeServers': walletMethod(v.undefined(), setup.changeServers),
  'setup.continueEmpty': walletMethod(v.undefined(), setup.continueEmpty),
});
