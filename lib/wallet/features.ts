import { apps } from '../features/apps/feature.ts';
import { credentials } from '../features/credentials/feature.ts';
import { diagnostics } from '../features/diagnostics/feature.ts';
import { identities } from '../features/identities/feature.ts';
import { links } from '../features/links/feature.ts';
import { payments } from '../features/payments/feature.ts';
import { prompts } from '../features/prompts/feature.ts';
import { records } from '../features/records/feature.ts';
import { recovery } from '../features/recovery/feature.ts';
import { replica } from '../features/replica/feature.ts';
import { sharing } from '../features/sharing/feature.ts';
import { sync } from '../features/sync/feature.ts';
import { vault } from '../features/vault/feature.ts';
import { type FeatureList, featureList } from '../runtime/feature.ts';
import type { SiteContractFor } from '../runtime/methods.ts';

/** The wallet. Each feature may use those above it. */
export const features = featureList()
  .add(diagnostics)
  .add(vault)
  .add(identities)
  .add(replica)
  .add(sync)
  .add(prompts)
  .add(links)
  .add(apps)
  .add(sharing)
  .add(records)
  .add(credentials)
  .add(payments)
  .add(recovery);

type Parts =
  typeof features extends FeatureList<infer Services, infer ForPages, infer ForSites>
    ? { services: Services; forPages: ForPages; forSites: ForSites }
    : never;

export type Services = Parts['services'];
/** Everything that the wallet's own pages can ask of the background. */
export type WalletMethods = Parts['forPages'];

type HeldToContract<Table extends SiteContractFor<Table>> = Table;
/** Everything that a site can ask of the background. An error here means that it differs from the contract. */
export type SiteMethods = HeldToContract<Parts['forSites']>;
