// The issuer's key, its credentials and their status list, all made by @web5/credentials.
import { join } from 'node:path';
import { Jwt, StatusListCredential, StatusPurpose, VerifiableCredential } from '@web5/credentials';
import { DidJwk, type PortableDid } from '@web5/dids';
import { DAY } from '../../lib/base/time.ts';
import { readJsonFile, writeJsonFile } from '../json-file.ts';
import { KNOWN_CUSTOMER } from './definition.ts';

interface Ledger {
  portableDid?: PortableDid;
  issued: number;
  revoked: string[];
}

export async function openAuthority(dataDir: string, url: string) {
  const file = join(dataDir, 'issuer.json');
  const ledger = readJsonFile<Ledger>(file, { issued: 0, revoked: [] });
  const { portableDid } = ledger;
  const did = await (portableDid ? DidJwk.import({ portableDid }) : DidJwk.create());
  ledger.portableDid = await did.export();
  writeJsonFile(file, ledger);
  const statusUrl = `${url}/status`;

  return {
    did: did.uri,

    sign: (payload: Record<string, unknown>, typ: string): Promise<string> =>
      Jwt.sign({ signerDid: did, payload, header: { typ } }),

    async issue(subject: string, countryOfResidence = 'US'): Promise<string> {
      const index = String(ledger.issued++);
      writeJsonFile(file, ledger);
      const credential = await VerifiableCredential.create({
        type: KNOWN_CUSTOMER,
        issuer: did.uri,
        subject,
        data: { countryOfResidence, tier: 'Play money' },
        expirationDate: new Date(Date.now() + 365 * DAY).toISOString().replace(/\.\d+/, ''),
        credentialStatus: {
          id: `${statusUrl}#${index}`,
          type: 'StatusList2021Entry',
          statusPurpose: StatusPurpose.revocation,
          statusListIndex: index,
          statusListCredential: statusUrl,
        },
      });
      return credential.sign({ did });
    },

    revoke(vcJwt: string): void {
      ledger.revoked = [...new Set([...ledger.revoked, vcJwt])];
      writeJsonFile(file, ledger);
    },

    statusList: (): Promise<string> =>
      StatusListCredential.create({
        statusListCredentialId: statusUrl,
        issuer: did.uri,
        statusPurpose: StatusPurpose.revocation,
        credentialsToDisable: ledger.revoked.map((vcJwt) => VerifiableCredential.parseJwt({ vcJwt })),
      }).sign({ did }),
  };
}

export type Authority = Awaited<ReturnType<typeof openAuthority>>;
