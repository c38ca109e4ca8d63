import * as v from 'valibot';
import { walletMethod } from '../../../runtime/methods.ts';
import type { Offers } from './offers.ts';

const id = v.string();
const did = v.string();
const text = v.pipe(v.string(), v.maxLength(10_000));

export const offerMethods = ({ credentialOffers: offers }: { credentialOffers: Offers }) => ({
  'link.offer': walletMethod(v.object({ id }), (input) => offers.describe(input.id)),
  'credential.acceptOffer': walletMethod(v.object({ id, did, code: v.optional(text) }), (input) =>
    offers.acceptWithCode(input.id, input.did, input.code),
  ),
  'credential.startSignIn': walletMethod(v.object({ id, redirectUri: text }), (input) =>
    offers.startSignIn(input.id, input.redirectUri),
  ),
  'credential.finishSignIn': walletMethod(v.object({ id, did, redirect: text }), (input) =>
    offers.acceptWithSignIn(input.id, input.did, input.redirect),
  ),
  'credential.issuances': walletMethod(v.object({ did }), (input) => offers.list(input.did)),
  'credential.pollIssuance': walletMethod(v.object({ id }), (input) => offers.poll(input.id)),
  'credential.discardOffer': walletMethod(v.object({ id }), (input) => offers.discard(input.id)),
});
