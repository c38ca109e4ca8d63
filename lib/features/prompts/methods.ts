import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { Prompts } from './prompts.ts';

const prompt = v.object({ id: v.string() });

export const promptMethods = ({ prompts }: { prompts: Prompts }) => ({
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

  'prompt.approve': walletMethod(
    v.object({ id: v.string(), answer: v.optional(v.unknown()) }),
    ({ id, answer }) => prompts.approve(id, answer),
  ),

  'prompt.reject': walletMethod(prompt, ({ id }) => prompts.reject(id), { whileLocked: true }),
});
