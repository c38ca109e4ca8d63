import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import type { Dialect } from '../../lib/protocols/tbdex/schemas.ts';
import type { SandboxContext } from '../context.ts';
import { knownCustomerDefinition } from '../issuer/definition.ts';
import { finalCatalog, LEGACY_CATALOG, type OfferingData } from './catalog.ts';
import { createExchangeHandler } from './exchange-handler.ts';
import { withFaults } from './faults.ts';
import { finalServer } from './final-server.ts';
import { publishPfiDid } from './identity.ts';
import { openLedger } from './ledger.ts';
import { legacyServer } from './legacy-server.ts';
import { aimPeersAt } from './peer-dids.ts';
import type { PfiControls, PfiScript } from './script.ts';
import { createPfiSigner } from './signing.ts';

export interface SandboxPfi extends PfiControls {
  did: string;
  url: string;
  dialect: Dialect;
  name: string;
}

interface PfiProfile {
  dialect: Dialect;
  name: string;
  catalog: OfferingData[];
  idvUrl?: string;
}

async function startPfi(context: SandboxContext, profile: PfiProfile): Promise<SandboxPfi> {
  const { dialect, name, catalog, idvUrl } = profile;
  const file = (part: string): string => join(context.dataDir, `pfi-${dialect}-${part}.json`);
  let script: PfiScript = {};
  // The DID document holds the address, so the port is open before there is a server behind it.
  let serve: RequestListener = (_request, response) => response.writeHead(503).end();
  const { url, server } = await context.listen(
    `pfi-${dialect}`,
    withFaults(
      // Node's own `Date` header ignores a clock that a test has moved, which the quotes follow.
      (request, response) => serve(request, response.setHeader('date', new Date().toUTCString())),
      () => script,
    ),
  );
  server.once('close', aimPeersAt(context.didRelayUrl));

  const did = await publishPfiDid(file('did'), context.didRelayUrl, [
    { id: 'pfi', type: 'PFI', serviceEndpoint: url, name },
    ...(idvUrl ? [{ id: 'idv', type: 'IDV', serviceEndpoint: idvUrl }] : []),
  ]);
  const signer = createPfiSigner(dialect, did);
  const ledger = openLedger(file('ledger'));
  const offerings = await Promise.all(catalog.map(signer.offering));
  const handler = createExchangeHandler({
    did: did.uri,
    dialect,
    offerings,
    ledger,
    signer,
    script: () => script,
  });
  serve = dialect === 'legacy' ? legacyServer(handler) : finalServer(handler, () => script);

  return {
    did: did.uri,
    url,
    dialect,
    name,
    received: handler.received,
    balanceOf: (customer, currency) => ledger.balances(customer)[currency] ?? '0',
    act(next = {}) {
      script = { ...next };
    },
  };
}

/** The legacy PFI, then the final one. Each gives every customer 1,000 play dollars. */
export function startPfis(
  context: SandboxContext,
  issuer: { did: string; idvUrl: string },
): Promise<SandboxPfi[]> {
  return Promise.all([
    startPfi(context, { dialect: 'legacy', name: 'Acacia Play Money', catalog: LEGACY_CATALOG }),
    startPfi(context, {
      dialect: 'final',
      name: 'Baobab Play Money',
      catalog: finalCatalog(knownCustomerDefinition(issuer.did)),
      idvUrl: issuer.idvUrl,
    }),
  ]);
}
