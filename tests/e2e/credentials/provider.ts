import { json } from 'node:stream/consumers';
import { DidJwk } from '@web5/dids';
import { Offering } from 'tbdex-protocol-final';
import { serveFiles } from '../../support/credentials.ts';

/** A provider with one payout method for each of `schemas`. It keeps the RFQs that it gets, and quotes none. */
export async function serveProvider(currencyCode, schemas) {
  const [server, key] = await Promise.all([serveFiles(), DidJwk.create()]);
  const document = JSON.parse(JSON.stringify(key.document).replaceAll(key.uri, server.did));
  document.service = [{ id: '#pfi', type: 'PFI', serviceEndpoint: server.url }];
  const methods = Object.keys(schemas).map((kind) => ({ kind, estimatedSettlementTime: 60 }));
  const data = {
    description: 'Forms',
    payoutUnitsPerPayinUnit: '1',
    payin: { currencyCode: 'USD', methods: [{ kind: 'STORED_BALANCE' }] },
    payout: { currencyCode, methods },
    cancellation: { enabled: false },
  };
  const offering = Offering.create({ metadata: { from: server.did }, data });
  // Put in afterwards, because the library's own check fails on a schema with an `enum`.
  for (const method of offering.data.payout.methods) method.requiredPaymentDetails = schemas[method.kind];
  await offering.sign(Object.assign(key, { uri: server.did, document }));

  const rfqs = [];
  server.files.set('/.well-known/did.json', document);
  server.files.set('/offerings', { data: [offering] });
  server.files.set('/exchanges', async (response, request) => {
    if (request.method !== 'POST') return response.end('{"data":[]}');
    rfqs.push((await json(request)).message);
    response.writeHead(202).end();
  });
  return { did: server.did, stop: server.stop, rfqs };
}
