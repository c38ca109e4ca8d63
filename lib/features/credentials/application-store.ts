import { utf8Bytes, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import type { Issuance } from '../../protocols/credentials/issuance/oid4vci.ts';
import type { SignInRequest } from '../../protocols/credentials/issuance/siop.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Keyring } from '../vault/types.ts';
import type { CredentialTables } from './tables.ts';
import type { ApplicationView } from './types.ts';

const VERSION = 1;

export interface Application {
  id: string;
  did: string;
  /** The provider's origin, which decides what addresses the flow may reach. */
  source: string;
  request: SignInRequest;
  returnTo?: string;
  formUrl?: string;
  issuance?: Issuance;
  startedAt: number;
  askAgainAt: number;
  problem?: string;
  failed?: boolean;
  received?: boolean;
}

export interface ApplicationStoreDependencies {
  db: CredentialTables;
  vault: Keyring;
  changes: Changes;
}

export function viewOf(application: Application): ApplicationView {
  const { id, did, request, returnTo, formUrl, issuance, problem, failed, received } = application;
  const view = {
    id,
    did,
    problem,
    returnTo,
    formUrl,
    issuerHost: new URL(formUrl ?? request.response_uri).host,
  };
  if (received) return { ...view, stage: 'received' };
  if (failed) return { ...view, stage: 'failed' };
  if (!issuance) return { ...view, stage: 'sharing', asked: request.presentation_definition };
  return { ...view, stage: issuance.accessToken ? 'review' : 'form' };
}

/** Applications stay on this device: their codes work once, so two devices could not both follow one. */
export function createApplicationStore({ db, vault, changes }: ApplicationStoreDependencies) {
  return {
    ids: (): Promise<string[]> => db.credentialApplications.toCollection().primaryKeys(),

    async get(id: string): Promise<Application | undefined> {
      const row = await db.credentialApplications.get(id);
      if (row && row.version > VERSION) {
        throw new WalletError('unavailable', 'A newer release of the wallet started this application.');
      }
      return row && JSON.parse(utf8Text(await vault.unseal(row.sealed)));
    },

    async put(application: Application): Promise<void> {
      const sealed = await vault.seal(utf8Bytes(JSON.stringify(application)));
      await db.credentialApplications.put({ id: application.id, version: VERSION, sealed });
    },

    async remove(id: string): Promise<void> {
      await db.credentialApplications.delete(id);
      changes.emit('credential');
    },
  };
}
