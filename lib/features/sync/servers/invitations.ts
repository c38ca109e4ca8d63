import { ProtocolsQuery } from '@tbd54566975/dwn-sdk-js';
import { normalizeServerUrl } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { request } from '../../../base/http.ts';
import { cleanTyped } from '../../../base/typed.ts';
import { invitationIn, REFUSAL_CODES, refusalOf } from '../../../protocols/dwn/refusals.ts';
import { hostOf } from '../../../protocols/dwn/wire/json-rpc.ts';
import { rateLimitOf, ServerRefusal } from '../../../protocols/dwn/wire/server-refusal.ts';
import type { SyncContext } from '../context.ts';

/** Also as a mail program may have escaped it, which would leave the code in the public part of the address. */
const INVITATION_MARK = /(?:#|%23)invite(?:=|%3D)/i;

/** Splits a pasted address into its public part and the secret code of an invitation. */
export function readAddress(typed: string): { server: string; invitation?: string } {
  const [address = '', code] = cleanTyped(typed).split(INVITATION_MARK);
  // People look at a server's /info in the browser, and copy that address.
  const server = normalizeServerUrl(address).replace(/(?<!\/)\/info$/, '');
  if (code === undefined) return { server };
  const invitation = invitationIn(`#invite=${code.replace(/\s/g, '')}`);
  if (invitation) return { server, invitation };
  throw new WalletError('invalidRequest', 'This invitation is not whole. Copy all of its address again.');
}

/** Gets identities into private servers. A server's invitation is kept, for the user's later identities. */
export function createInvitations({ db, dwnClient }: SyncContext) {
  const kept = db.setting['sync.invitation'].for;

  /** For a member it succeeds, and uses nothing up. */
  async function redeem(did: string, server: string, code: string, signal: AbortSignal): Promise<void> {
    const host = hostOf(server);
    const response = await request(`${server}/invitation`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ did, code }),
      signal,
    });
    if (response.ok) return;
    if (response.status === 429) throw rateLimitOf(host, response);
    if (response.status === REFUSAL_CODES.invitationInvalid)
      throw new ServerRefusal(host, { reason: 'invitationInvalid' });
    throw new WalletError('unavailable', `${host} answered with an error (HTTP ${response.status}).`);
  }

  /** The query is unsigned, so it works before the server can look the identity up. */
  async function requireMember(did: string, server: string, signal: AbortSignal): Promise<void> {
    const { message } = await ProtocolsQuery.create({});
    const refusal = refusalOf((await dwnClient.send(server, did, { message }, { signal })).status);
    if (refusal?.reason === 'notInvited') throw new ServerRefusal(hostOf(server), refusal);
  }

  return {
    keep: (server: string, code: string) => kept(server).set(code),
    has: async (server: string): Promise<boolean> => Boolean(await kept(server).get()),

    /** Throws unless the identity is then a member. A `pasted` code is kept only if the server takes it. */
    async join(did: string, server: string, signal: AbortSignal, pasted?: string): Promise<void> {
      const code = pasted ?? (await kept(server).get());
      await (code ? redeem(did, server, code, signal) : requireMember(did, server, signal));
      if (pasted) await kept(server).set(pasted);
    },
  };
}
