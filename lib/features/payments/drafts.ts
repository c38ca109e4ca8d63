// What was typed into the Send form, so that it outlasts Back and a lock. It is sealed with the vault's
// key and kept in the browser's memory only.
import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../base/bytes.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { withoutSecurityCodes } from '../../protocols/forms/secrets.ts';
import { JsonObject } from '../../protocols/tbdex/schemas.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { sealJson, unsealJson } from './sealed.ts';

const SESSION_KEY = 'payments.drafts';
const MOST_DRAFTS = 10;
const DRAFT_LIMIT = 50_000;

const text = v.optional(v.string());

const RecipientSchema = v.object({
  values: JsonObject,
  /** The contact or payment name that the values came from. It is dropped when the account is edited. */
  name: text,
  saveAs: v.string(),
  replace: v.optional(v.boolean()),
});

export const DraftSchema = v.pipe(
  v.object({
    wish: v.object({ amount: text, payinCurrency: text, payoutCurrency: text }),
    /** The key of the chosen offer. */
    offer: text,
    /** These two are by the kind of method, since one kind's details do not suit another. */
    recipients: v.record(v.string(), RecipientSchema),
    payins: v.record(v.string(), JsonObject),
  }),
  v.check((draft) => JSON.stringify(draft).length <= DRAFT_LIMIT),
);

export type Recipient = v.InferOutput<typeof RecipientSchema>;
export type Draft = v.InferOutput<typeof DraftSchema>;

export interface Drafts {
  get(paymentId: string): Promise<Draft | undefined>;
  /** Without a draft, it forgets the one that it has. */
  set(paymentId: string, draft?: Draft): Promise<void>;
}

function mapValues<Value>(record: Record<string, Value>, change: (value: Value) => Value) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

export function createDrafts({ platform, vault }: PaymentDependencies): Drafts {
  const lock = createKeyedLock();
  const read = async () =>
    (await platform.session.get<{ paymentId: string; sealed: string }[]>(SESSION_KEY)) ?? [];

  async function seal(draft: Draft): Promise<string> {
    const storable = {
      ...draft,
      version: 1 as const,
      recipients: mapValues(draft.recipients, (to) => ({ ...to, values: withoutSecurityCodes(to.values) })),
      payins: mapValues(draft.payins, (values) => withoutSecurityCodes(values)),
    };
    return toBase64Url(await sealJson(vault, storable));
  }

  return {
    get: (paymentId) =>
      lock(SESSION_KEY, async () => {
        const entry = (await read()).find((held) => held.paymentId === paymentId);
        return entry && unsealJson<Draft & { version: 1 }>(vault, fromBase64Url(entry.sealed));
      }),
    set: (paymentId, draft) =>
      lock(SESSION_KEY, async () => {
        const entries = (await read()).filter((held) => held.paymentId !== paymentId);
        if (draft) entries.push({ paymentId, sealed: await seal(draft) });
        await platform.session.set(SESSION_KEY, entries.slice(-MOST_DRAFTS));
      }),
  };
}
