import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { Services } from '../../wallet/services.ts';
import { checkDefinition, replacementsFor } from '../apps/permissions/protocols.ts';

const prompt = v.object({ id: v.string() });

export const promptMethods = ({ prompts, ...services }: Services) => ({
  'prompt.get': walletMethod(prompt, async ({ id }) => (await prompts.inWindow(id))[0]),

  /** Who waits behind a window, and whether more than an unlock is asked. */
  'prompt.waiting': walletMethod(
    prompt,
    async ({ id }) => {
      const waiting = await prompts.inWindow(id);
      return {
        origins: [...new Set(waiting.map(({ origin }) => origin))],
        asksMore: waiting.some(({ kind }) => kind !== 'unlock'),
      };
    },
    { whileLocked: true },
  ),

  'prompt.replacements': walletMethod(
    v.object({ did: v.string(), definitions: v.array(v.unknown()) }),
    async ({ did, definitions }) =>
      replacementsFor(services, did, await Promise.all(definitions.map(checkDefinition))),
  ),

  'prompt.approve': walletMethod(
    v.object({ id: v.string(), answer: v.optional(v.unknown()) }),
    ({ id, answer }) => prompts.approve(id, answer),
  ),

  'prompt.reject': walletMethod(prompt, ({ id }) => prompts.reject(id), { whileLocked: true }),
});
