import { randomBytes } from 'node:crypto';
import { bodyOf } from '../http/body.ts';
import type { ServerContext } from '../module.ts';
import { Refused } from '../refused.ts';
import type { Sql } from '../store/schema.ts';
import { isTenantName, sha256Hex } from './gate.ts';

/** Gives the code. Only its hash is kept, so a copy of the database invites nobody. */
export async function createInvitation(db: Sql, uses: number, lifetime: number): Promise<string> {
  const code = randomBytes(16).toString('hex');
  const row = { code_hash: sha256Hex(code), uses_left: uses, expires_at: Date.now() + lifetime };
  await db.insertInto('dwn_invitations').values(row).execute();
  return code;
}

/** False where the DID was a member already. */
export async function addMember(db: Sql, did: string, invitation: string | null = null): Promise<boolean> {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto('dwn_members')
    .values({ did, invitation })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}

/** A second device, or a repeated request, uses nothing up. */
async function redeem(transaction: Sql, did: string, codeHash: string): Promise<void> {
  if (!(await addMember(transaction, did, codeHash))) return;
  const { numUpdatedRows } = await transaction
    .updateTable('dwn_invitations')
    .set((row) => ({ uses_left: row('uses_left', '-', 1) }))
    .where('code_hash', '=', codeHash)
    .where('uses_left', '>', 0)
    .where('expires_at', '>', Date.now())
    .executeTakeFirstOrThrow();
  if (numUpdatedRows > 0n) return;
  throw new Refused({ reason: 'invitationInvalid' }, 'This invitation is unknown, used up or expired.');
}

export function addInvitationRoute({ app, database }: ServerContext): void {
  app.post('/invitation', async (c) => {
    const { did, code } = await bodyOf(c);
    if (!isTenantName(did) || !did.startsWith('did:') || typeof code !== 'string') {
      return c.json({ status: { code: 400, detail: 'Send a did and a code.' } }, 400);
    }
    const codeHash = sha256Hex(code.trim().toLowerCase());
    await database.writer.transaction().execute((transaction) => redeem(transaction, did, codeHash));
    return c.json({ success: true });
  });
}
