import { createHash } from 'node:crypto';
import { Refused } from '../refused.ts';
import type { Settings } from '../settings.ts';
import type { Sql } from '../store/schema.ts';

export const sha256Hex = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Text that can be a key in either database. The engine judges whether it is a DID. */
export const isTenantName = (name: unknown): name is string =>
  typeof name === 'string' && /^[!-~]{1,2000}$/.test(name);

export type Gate = ReturnType<typeof createGate>;

/** Who may be a tenant. Nothing is cached, so a change by a command or another process holds at once. */
export function createGate({ isPrivate, allowedDids, registration }: Settings, db: Sql) {
  const termsHash = registration?.terms === undefined ? null : sha256Hex(registration.terms);

  async function isMember(did: string): Promise<boolean> {
    if (allowedDids.has(did)) return true;
    return Boolean(
      await db.selectFrom('dwn_members').select('did').where('did', '=', did).executeTakeFirst(),
    );
  }

  // Older wallets know these refusals by the published server's words, with which they start.
  async function privateRefusal(did: string): Promise<Refused | undefined> {
    if (!isPrivate || (await isMember(did))) return undefined;
    const detail = 'Not a registered tenant. This server is private: ask its operator for an invitation.';
    return new Refused({ reason: 'notInvited' }, detail);
  }

  async function registrationRefusal(did: string): Promise<Refused | undefined> {
    if (!registration) return undefined;
    const row = await db
      .selectFrom('dwn_registrations')
      .selectAll()
      .where('did', '=', did)
      .executeTakeFirst();
    // The operator's word stands for a proof of work, but not for consent to terms.
    if (row?.terms_hash === termsHash || (termsHash === null && (await isMember(did)))) return undefined;
    return row
      ? new Refused({ reason: 'termsChanged' }, 'Agreed terms-of-service is outdated.')
      : new Refused({ reason: 'notRegistered' }, 'Not a registered tenant.');
  }

  return {
    termsHash,
    privateRefusal,
    refusal: async (did: string) => (await privateRefusal(did)) ?? (await registrationRefusal(did)),
  };
}
