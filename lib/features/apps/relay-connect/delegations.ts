// The grants in an identity's DWN are the only record of these apps, so every device of the user lists them.
import {
  type DataEncodedRecordsWriteMessage,
  Message,
  PermissionConditionPublication,
  PermissionGrant,
  PermissionsProtocol,
  RecordsQuery,
  type RecordsWrite,
  Time,
} from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../../../base/errors.ts';
import type { MessageWithData } from '../../../protocols/dwn/types.ts';
import type { ProtocolDependencies } from '../permissions/protocols.ts';
import { isDelegated, type Scope } from './scopes.ts';

/** Whom a grant is for, in the words of its description. */
export interface AppLabel {
  /** The name that the app gives itself. */
  displayName: string;
  /** The site on which the user clicked the link. */
  origin?: string;
}

export interface Delegation {
  grant: PermissionGrant;
  /** The CID of its revocation. */
  revokedBy?: string;
}

export interface Terms extends AppLabel {
  delegateDid: string;
  expiresAt: number;
  mayPublish: boolean;
}

// The app's own name comes last, so that it cannot pose as the origin.
const DESCRIPTION = /^Web5 Connect(?: from (https?:\/\/\S+))?: (.*)$/s;

const describe = ({ origin, displayName }: AppLabel): string =>
  `Web5 Connect${origin ? ` from ${origin}` : ''}: ${displayName}`;

export function labelOf({ description = '' }: PermissionGrant): AppLabel {
  const [, origin, displayName = description] = DESCRIPTION.exec(description) ?? [];
  return { displayName, origin };
}

export function isActive({ grant, revokedBy }: Delegation): boolean {
  return !revokedBy && Date.parse(grant.dateExpires) > Date.now();
}

async function store(
  { replica }: ProtocolDependencies,
  did: string,
  { message }: RecordsWrite,
  data: Uint8Array,
): Promise<MessageWithData> {
  const { status } = await replica.process(did, { message, data });
  if (status.code !== 202)
    throw new WalletError('unavailable', `A permission could not be stored: ${status.detail}`);
  return { message, data };
}

export async function issueGrant(
  dependencies: ProtocolDependencies,
  did: string,
  scope: Scope,
  terms: Terms,
): Promise<{ entry: MessageWithData; forApp: DataEncodedRecordsWriteMessage }> {
  const barsPublishing = scope.method === 'Write' && !terms.mayPublish;
  const { recordsWrite, permissionGrantBytes, dataEncodedMessage } = await PermissionsProtocol.createGrant({
    signer: await dependencies.identities.signer(did),
    grantedTo: terms.delegateDid,
    dateExpires: Time.createOffsetTimestamp({ seconds: Math.round((terms.expiresAt - Date.now()) / 1000) }),
    description: describe(terms),
    delegated: isDelegated(scope),
    scope,
    ...(barsPublishing && { conditions: { publication: PermissionConditionPublication.Prohibited } }),
  });
  return {
    entry: await store(dependencies, did, recordsWrite, permissionGrantBytes),
    forApp: dataEncodedMessage,
  };
}

export async function revokeGrant(
  dependencies: ProtocolDependencies,
  did: string,
  grant: PermissionGrant,
): Promise<void> {
  const signer = await dependencies.identities.signer(did);
  const { recordsWrite, permissionRevocationBytes } = await PermissionsProtocol.createRevocation({
    signer,
    grant,
  });
  await store(dependencies, did, recordsWrite, permissionRevocationBytes);
}

/** Every grant that the identity has issued, oldest first. */
export async function readDelegations(
  { identities, replica }: ProtocolDependencies,
  did: string,
): Promise<Delegation[]> {
  const signer = await identities.signer(did);
  async function recordsAt(protocolPath: string): Promise<DataEncodedRecordsWriteMessage[]> {
    const filter = { protocol: PermissionsProtocol.uri, protocolPath, author: did };
    const { status, entries } = await replica.process(did, {
      message: (await RecordsQuery.create({ signer, filter })).message,
    });
    if (status.code !== 200)
      throw new WalletError('unavailable', `Permissions could not be read: ${status.detail}`);
    return entries as DataEncodedRecordsWriteMessage[];
  }
  const revocations = new Map<string | undefined, string>();
  for (const message of await recordsAt(PermissionsProtocol.revocationPath)) {
    revocations.set(message.descriptor.parentId, await Message.getCid(message));
  }
  return Promise.all(
    (await recordsAt(PermissionsProtocol.grantPath)).map(async (message) => ({
      grant: await PermissionGrant.parse(message),
      revokedBy: revocations.get(message.recordId),
    })),
  );
}
