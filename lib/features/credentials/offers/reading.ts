// From a link to all that the user must see before accepting.
import { base64 } from '@scure/base';
import * as v from 'valibot';
import { type AddressGuard, guardForOrigin } from '../../../base/addresses.ts';
import { explain, refusalIn } from '../../../base/errors.ts';
import { readBytes, request } from '../../../base/http.ts';
import { abbreviate } from '../../../base/text.ts';
import { SECOND } from '../../../base/time.ts';
import {
  bindingOf,
  type Configuration,
  chooseLook,
  fetchMetadata,
  type Look,
} from '../../../protocols/credentials/openid4vci/metadata.ts';
import { type Offer, PRE_AUTHORIZED } from '../../../protocols/credentials/openid4vci/offer.ts';
import { labelFor } from '../../../protocols/forms/labels.ts';
import { DISPLAY } from '../entry.ts';
import { createHolderKey } from '../holder-keys.ts';
import type { Issuance, IssuanceView, Item } from './types.ts';

const LARGEST_LOGO = 100_000;

export type FetchedOffer = Pick<Issuance, 'source' | 'clickedOn'> & { offer: Offer };

/** As a data URL. A card does without a logo that cannot be had. */
async function fetchLogo(address: string | undefined, guard: AddressGuard): Promise<string | undefined> {
  if (!address || address.startsWith('data:')) return address;
  try {
    const response = await request(address, { guard, timeout: 5 * SECOND });
    const type = response.headers.get('content-type')?.split(';')[0];
    return response.ok
      ? `data:${type};base64,${base64.encode(await readBytes(response, LARGEST_LOGO))}`
      : undefined;
  } catch (error) {
    if (!refusalIn(error)) throw error;
    return undefined;
  }
}

const lookOf = (looks: Look[]): Look | undefined => chooseLook(looks, globalThis.navigator?.languages ?? []);

async function itemOf(
  id: string,
  configuration: Configuration,
  issuer: Look | undefined,
  guard: AddressGuard,
): Promise<Item> {
  const look = lookOf(configuration.credential_metadata?.display ?? configuration.display);
  const display = v.parse(DISPLAY, {
    name: abbreviate(look?.name ?? labelFor((configuration.vct ?? id).split(/[/#:]/).at(-1) ?? id), 80),
    issuerName: issuer?.name,
    backgroundColor: look?.background_color,
    textColor: look?.text_color,
    logo: await fetchLogo((look?.logo ?? issuer?.logo)?.uri, guard),
  });
  try {
    return { configurationId: id, display, binding: bindingOf(configuration) };
  } catch (error) {
    return { configurationId: id, display, failure: explain(error) };
  }
}

export async function prepareIssuance(id: string, fetched: FetchedOffer): Promise<Issuance> {
  const guard = guardForOrigin(fetched.source);
  const metadata = await fetchMetadata(fetched.offer, guard);
  const issuer = lookOf(metadata.issuer.display);
  const items = await Promise.all(
    metadata.configurations.map(([name, it]) => itemOf(name, it, issuer, guard)),
  );
  const dpopKey = metadata.server.dpop_signing_alg_values_supported?.includes('ES256')
    ? createHolderKey()
    : undefined;
  return { ...fetched, id, did: '', metadata, items, dpopKey, startedAt: Date.now() };
}

export const isOpen = ({ isKept, failure }: Item): boolean => !isKept && !failure;

function stageOf({ token, items }: Issuance): IssuanceView['stage'] {
  if (!token) return 'offered';
  if (items.some(isOpen)) return 'waiting';
  // The user saw beforehand those that the wallet cannot take.
  return items.some(({ binding, failure }) => binding && failure) ? 'failed' : 'done';
}

export function viewOf(issuance: Issuance): IssuanceView {
  const { id, did, offer, clickedOn, items, problem } = issuance;
  const grant = offer.grants[PRE_AUTHORIZED];
  return {
    ...{ id, did, clickedOn, problem },
    stage: stageOf(issuance),
    issuer: new URL(offer.credential_issuer).origin,
    needsSignIn: !grant,
    transactionCode: grant?.tx_code ?? undefined,
    items: items.map(({ configurationId, display, isKept, failure, binding }) => ({
      ...{ configurationId, display, isKept, failure },
      revealsDid: binding === 'did',
    })),
  };
}
