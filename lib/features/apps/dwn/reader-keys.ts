// The key to encrypt to for another person. It comes from what they have signed, and never from the site.
import {
  Message,
  type ProtocolRuleSet,
  ProtocolsConfigure,
  type ProtocolsConfigureMessage,
  ProtocolsQuery,
  type PublicJwk,
} from '@tbd54566975/dwn-sdk-js';
import { guardForOrigin } from '../../../base/addresses.ts';
import { BoundedMap } from '../../../base/bounded-map.ts';
import { WalletError } from '../../../base/errors.ts';
import { MINUTE, SECOND } from '../../../base/time.ts';
import { qualify, verificationMethods } from '../../../protocols/did/document.ts';
import { ruleSetAt } from '../../../protocols/dwn/rules.ts';
import type { ReaderKey } from '../../replica/types.ts';
import { withServer } from './servers.ts';
import type { CallContext, ReaderKeys } from './types.ts';
import { passes } from './verify.ts';

/** A write must not wait long for a server that is away. The document's key serves then. */
const DEFINITION_PATIENCE = 3 * SECOND;
const REMEMBERED_FOR = 5 * MINUTE;

type Structure = ProtocolRuleSet | undefined;

/** The reader's own definition of a protocol, if they have published one. */
async function structureAt(context: CallContext, reader: string, protocol: string): Promise<Structure> {
  const { message } = await ProtocolsQuery.create({ filter: { protocol } });
  const signal = AbortSignal.timeout(DEFINITION_PATIENCE);
  const { entries } = await withServer(context, reader, (address, guard) =>
    context.services.dwnClient.send(address, reader, { message }, { guard, signal }),
  );
  const found = entries?.[0] as ProtocolsConfigureMessage | undefined;
  if (!found || !(await passes(context, found, () => ProtocolsConfigure.parse(found)))) return undefined;
  const { definition } = found.descriptor;
  return Message.getSigner(found) === reader && definition.protocol === protocol
    ? definition.structure
    : undefined;
}

export function createReaderKeys(): ReaderKeys {
  const structures = new BoundedMap<string, { until: number; structure: Promise<Structure> }>(500);

  function structureOf(context: CallContext, reader: string, protocol: string): Promise<Structure> {
    const name = JSON.stringify([context.call.origin, reader, protocol]);
    if ((structures.get(name)?.until ?? 0) < Date.now()) structures.delete(name);
    return structures.remember(name, () => ({
      until: Date.now() + REMEMBERED_FOR,
      structure: structureAt(context, reader, protocol).catch(
        (error: unknown) => void context.services.tasks.report('fetch a reader’s protocol', error),
      ),
    })).structure;
  }

  const keyOf = async (
    ...[context, reader, { protocol, protocolPath }]: [CallContext, string, Parameters<ReaderKeys>[2]]
  ): Promise<ReaderKey | string> => {
    const guard = guardForOrigin(context.call.origin);
    const { didDocument, didResolutionMetadata } = await context.services.resolver.resolve(reader, { guard });
    if (!didDocument)
      return `could not be looked up (${didResolutionMetadata.errorMessage ?? didResolutionMetadata.error})`;
    const declared =
      protocol && ruleSetAt(await structureOf(context, reader, protocol), protocolPath)?.$encryption;
    if (
      declared &&
      declared.publicKeyJwk.crv === 'secp256k1' &&
      qualify(reader, declared.rootKeyId).startsWith(`${reader}#`)
    )
      return { publicKeyId: declared.rootKeyId, publicKey: declared.publicKeyJwk };
    const method = verificationMethods(didDocument, 'keyAgreement').find(
      ({ publicKeyJwk }) => publicKeyJwk?.crv === 'secp256k1',
    );
    if (method)
      return { publicKeyId: qualify(reader, method.id), publicKey: method.publicKeyJwk as PublicJwk };
    return 'has no secp256k1 key for encryption, in their DID document or their protocol definition';
  };

  return async (context, readers, place) => {
    const keys = await Promise.all(readers.map((reader) => keyOf(context, reader, place)));
    const problems = keys.flatMap((key, at) => (typeof key === 'string' ? `${readers[at]} ${key}.` : []));
    if (problems.length > 0)
      throw new WalletError('invalidRequest', `Nothing was written. ${problems.join(' ')}`);
    return keys as ReaderKey[];
  };
}
