import { BearerDid, DidDht, type DidService, type PortableDid } from '@web5/dids';
import { SECOND, sleep } from '../../lib/base/time.ts';
import { readJsonFile, writeJsonFile } from '../json-file.ts';

/** The PFI's did:dht, the same in every run, published with the services that it has now. */
export async function publishPfiDid(
  file: string,
  relayUrl: string,
  services: DidService[],
): Promise<BearerDid> {
  const saved = readJsonFile<{ portableDid: PortableDid; publishedAt: number } | null>(file, null);
  const did = saved
    ? await BearerDid.import({ portableDid: saved.portableDid })
    : await DidDht.create({ options: { publish: false } });
  did.document.service = services.map((service) => ({ ...service, id: `${did.uri}#${service.id}` }));
  // Sequence numbers count whole seconds, and the library rounds up.
  if (saved) await sleep(Math.min(SECOND, saved.publishedAt + SECOND - Date.now()));
  const { didDocumentMetadata } = await DidDht.publish({ did, gatewayUri: relayUrl });
  if (!didDocumentMetadata.published) throw new Error('The relay refused the DID of a sandbox PFI.');
  writeJsonFile(file, { portableDid: await did.export(), publishedAt: Date.now() });
  return did;
}
