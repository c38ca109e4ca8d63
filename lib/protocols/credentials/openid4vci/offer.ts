// A credential offer of OpenID4VCI 1.0, by value or by reference.
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { validate } from '../../../base/validate.ts';
import { jsonOrText, requireSuccess, send, webAddress } from '../issuance/oauth.ts';

export const PRE_AUTHORIZED = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const MOST_CREDENTIALS = 10;

const TRANSACTION_CODE = v.object({
  input_mode: v.fallback(v.picklist(['numeric', 'text']), 'numeric'),
  length: v.optional(v.number()),
  description: v.optional(v.string()),
});
const server = { authorization_server: v.optional(v.string()) };

const OFFER = v.object({
  credential_issuer: webAddress,
  credential_configuration_ids: v.pipe(
    v.array(v.string()),
    v.nonEmpty('is empty'),
    v.maxLength(MOST_CREDENTIALS, `lists more than ${MOST_CREDENTIALS} credentials`),
    v.transform((ids) => [...new Set(ids)]),
  ),
  grants: v.optional(
    v.object({
      [PRE_AUTHORIZED]: v.optional(
        v.object({ 'pre-authorized_code': v.string(), tx_code: v.nullish(TRANSACTION_CODE), ...server }),
      ),
      authorization_code: v.optional(v.object({ issuer_state: v.optional(v.string()), ...server })),
    }),
    {},
  ),
});

export type Offer = v.InferOutput<typeof OFFER>;
export type TransactionCode = v.InferOutput<typeof TRANSACTION_CODE>;

export const readOffer = (json: unknown): Offer => validate(OFFER, json, 'The offer');

/** `fetchedFrom` is missing for an offer by value. Call it once for a link: some offers can be fetched only once. */
export async function fetchOffer(
  link: string,
  guard: AddressGuard,
): Promise<{ offer: Offer; fetchedFrom?: string }> {
  const parameters = URL.parse(link)?.searchParams;
  const [value, address] = [parameters?.get('credential_offer'), parameters?.get('credential_offer_uri')];
  if (value) return { offer: readOffer(jsonOrText(value)) };
  if (!address)
    throw new WalletError('invalidRequest', 'The link holds no offer. It may have been cut short.');
  const reply = await send(address, { guard });
  if (reply.status === 404 || reply.status === 410) {
    throw new WalletError('rejected', 'This offer has expired, or was used. Get a new one from the issuer.');
  }
  requireSuccess(reply);
  return { offer: readOffer(reply.body), fetchedFrom: address };
}
