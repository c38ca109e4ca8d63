import * as v from 'valibot';
import { walletMethod } from '../../runtime/methods.ts';
import type { Services } from '../../wallet/services.ts';
import { checkDefinition, replacementsFor } from '../apps/permissions/protocols.ts';

const prompt = v.object({ id: v.string() });

export const approvalMethods = ({ approvals, ...services }: Services) => ({
  'approval.get': walletMethod(prompt, async ({ id }) => (await approvals.inWindow(id))[0]),

  /** Who waits behind a window, and whether more than an unlock is asked. */
  'approval.waiting': walletMethod(
    prompt,
    async ({ id }) => {
      const prompts = await approvals.inWindow(id);
      return {
        origins: [...new Set(prompts.map(({ origin }) => origin))],
        asksMore: prompts.some(({ kind }) => kind !== 'unlock'),
      };
    },
    { whileLocked: true },
  ),

  'approval.replacements': walletMethod(
    v.object({ did: v.string(), definitions: v.array(v.unknown()) }),
    async ({ did, definitions }) =>
      replacementsFor(services, did, await Promise.all(definitions.map(checkDefinition))),
  ),

  'approval.approve': walletMethod(
    v.object({ id: v.string(), answer: v.optional(v.unknown()) }),
    ({ id, answer }) => approvals.approve(id, answer),
  ),

  'approval.reject': walletMethod(prompt, ({ id }) => approvals.reject(id), { whileLocked: true }),
});
