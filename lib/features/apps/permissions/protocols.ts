import { sha256 } from '@noble/hashes/sha2.js';
import {
  type ProtocolDefinition,
  ProtocolsConfigure,
  type ProtocolsConfigureMessage,
  ProtocolsQuery,
  type Signer,
} from '@tbd54566975/dwn-sdk-js';
import canonicalize from 'canonicalize';
import { toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { messageOf, WalletError } from '../../../base/errors.ts';
import { isReservedProtocol } from '../../../protocols/dwn/reserved-protocols.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Replica } from '../../replica/types.ts';
import { adviceOnOutdatedRules } from './outdated-rules.ts';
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

export const digestOf = (definition: ProtocolDefinition): string =>
  toBase64Url(sha256(utf8Bytes(canonicalize(definition) ?? '')));

/** A definition that an app may ask for, in the form that the engine stores. */
export async function checkDefinition(given: unknown): Promise<ProtocolDefinition> {
  let definition: ProtocolDefinition;
  try {
    const options = { definition: structuredClone(given) as ProtocolDefinition, signer: NOBODY };
    ({ definition } = (await ProtocolsConfigure.create(options)).message.descriptor);
    // Definitions are compared in this form, which not every JSON text has.
    canonicalize(definition);
  } catch (cause) {
    throw new WalletError(
      'invalidRequest',
      `The protocol definition is not valid: ${(adviceOnOutdatedRules(given) || messageOf(cause)).slice(0, 300)}`,
    );
  }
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

async function configure(
  { identities, replica }: ProtocolDependencies,
  did: string,
  definition: ProtocolDefinition,
): Promise<void> {
  const { message } = await ProtocolsConfigure.create({ definition, signer: await identities.signer(did) });
  const { status } = await replica.process(did, { message });
  if (status.code !== 202) {
    throw new WalletError('unavailable', `${definition.protocol} could not be installed: ${status.detail}`);
  }
}

/**
 * Installs what is missing, and resolves the definitions that are now in place. An installed one gives way
 * only if the user saw it, and so it is in `replaceable`.
 */
export async function installProtocols(
  dependencies: ProtocolDependencies,
  did: string,
  definitions: ProtocolDefinition[],
  replaceable: unknown[] = [],
): Promise<ProtocolDefinition[]> {
  const inPlace: ProtocolDefinition[] = [];
  for (const definition of definitions) {
    const present = (await installedProtocol(dependencies, did, definition.protocol))?.descriptor.definition;
    if (!isSameDefinition(present, definition)) {
      if (present && !replaceable.some((seen) => isSameDefinition(seen, present))) continue;
      await configure(dependencies, did, definition);
    }
    inPlace.push(definition);
  }
  return inPlace;
}
