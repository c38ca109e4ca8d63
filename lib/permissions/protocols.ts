import {
  type ProtocolDefinition,
  ProtocolsConfigure,
  type ProtocolsConfigureMessage,
  ProtocolsQuery,
  type Signer,
} from '@tbd54566975/dwn-sdk-js';
import canonicalize from 'canonicalize';
import { messageOf, WalletError } from '../common/errors.ts';
import { isReservedProtocol } from '../dwn/reserved-protocols.ts';
import type { Replica } from '../dwn/types.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { ProtocolReplacement } from './types.ts';

export interface ProtocolDependencies {
  identities: Pick<IdentityDirectory, 'signer'>;
  replica: Pick<Replica, 'process'>;
}

// The engine checks a definition only while it builds a message, and nothing may be signed before approval.
const NOBODY: Signer = {
  keyId: 'did:example:nobody#0',
  algorithm: 'EdDSA',
  sign: async () => new Uint8Array(64),
};

export const isSameDefinition = (a: unknown, b: unknown): boolean => canonicalize(a) === canonicalize(b);

/** A definition that an app may ask for, in the form that the engine stores. */
export async function checkDefinition(given: unknown): Promise<ProtocolDefinition> {
  const { message } = await ProtocolsConfigure.create({
    definition: structuredClone(given) as ProtocolDefinition,
    signer: NOBODY,
  }).catch((cause) => {
    throw new WalletError(
      'invalidRequest',
      `The protocol definition is not valid: ${messageOf(cause).slice(0, 300)}`,
    );
  });
  const { definition } = message.descriptor;
  if (isReservedProtocol(definition.protocol)) {
    throw new WalletError(
      'forbidden',
      `The protocol ${definition.protocol.slice(0, 200)} is the wallet's own.`,
    );
  }
  return definition;
}

export async function installedProtocol(
  { identities, replica }: ProtocolDependencies,
  did: string,
  protocol: string,
): Promise<ProtocolsConfigureMessage | undefined> {
  const { message } = await ProtocolsQuery.create({
    filter: { protocol },
    signer: await identities.signer(did),
  });
  const { status, entries } = await replica.process(did, { message });
  if (status.code !== 200)
    throw new WalletError('unavailable', `Protocols could not be read: ${status.detail}`);
  return entries?.[0] as ProtocolsConfigureMessage | undefined;
}

/** Those of the definitions that would replace a different one. */
export async function replacementsFor(
  dependencies: ProtocolDependencies,
  did: string,
  definitions: ProtocolDefinition[],
): Promise<ProtocolReplacement[]> {
  const replacements: ProtocolReplacement[] = [];
  for (const proposed of definitions) {
    const installed = (await installedProtocol(dependencies, did, proposed.protocol))?.descriptor.definition;
    if (installed && !isSameDefinition(installed, proposed)) replacements.push({ installed, proposed });
  }
  return replacements;
}

/** Installs what is missing. An installed definition gives way only if the user saw it: it is in `replaceable`. */
export async function installProtocols(
  dependencies: ProtocolDependencies,
  did: string,
  definitions: ProtocolDefinition[],
  replaceable: unknown[] = [],
): Promise<void> {
  for (const definition of definitions) {
    const installed = (await installedProtocol(dependencies, did, definition.protocol))?.descriptor
      .definition;
    if (installed && !replaceable.some((seen) => isSameDefinition(seen, installed))) continue;
    const signer = await dependencies.identities.signer(did);
    const { message } = await ProtocolsConfigure.create({ definition, signer });
    const { status } = await dependencies.replica.process(did, { message });
    if (status.code !== 202) {
      throw new WalletError('unavailable', `${definition.protocol} could not be installed: ${status.detail}`);
    }
  }
}
