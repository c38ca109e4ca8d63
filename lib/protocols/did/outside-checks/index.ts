// The checks that need more than the document: trusted authorities, or the DNS.
import { BoundedMap } from '../../../base/bounded-map.ts';
import { explain } from '../../../base/errors.ts';
import { MINUTE } from '../../../base/time.ts';
import { type CheckSettings, type Finding, findingsOf, levelOf } from '../checks.ts';
import type { DidDocument } from '../types.ts';
import { certificateFaults } from './certificates.ts';
import { dnsFaults } from './dns.ts';

const KEPT_FOR = 5 * MINUTE;

export type OutsideChecks = (document: DidDocument, settings: CheckSettings) => Promise<Finding[]>;

/** Throws `unavailable` where the DNS check is an error and cannot be made: an outage is no verdict on a DID. */
export const checkOutside: OutsideChecks = async (document, settings) => {
  const dnsLevel = levelOf(settings, 'notAllowedDns');
  const asksCertificates = levelOf(settings, 'notAllowedCertificate') !== 'ignore';
  const ofCertificates = asksCertificates ? await certificateFaults(document, settings.authorities) : [];
  const ofDns =
    dnsLevel === 'ignore'
      ? []
      : await dnsFaults(document, settings.dnsServer ?? '').catch((error: unknown) => {
          if (dnsLevel === 'error') throw error;
          return [`It could not be checked. ${explain(error)}`];
        });
  return [
    ...findingsOf('notAllowedCertificate', settings, () => ofCertificates),
    ...findingsOf('notAllowedDns', settings, () => ofDns),
  ];
};

/** Every message that is verified resolves its author, so findings are kept for a few minutes. */
export function rememberingOutsideChecks(): OutsideChecks {
  const known = new BoundedMap<string, { findings: Finding[]; at: number }>(100);
  return async (document, settings) => {
    const isOff = (['notAllowedCertificate', 'notAllowedDns'] as const).every(
      (code) => levelOf(settings, code) === 'ignore',
    );
    if (isOff) return [];
    const key = JSON.stringify([document, settings]);
    const last = known.get(key);
    if (last && Math.abs(Date.now() - last.at) < KEPT_FOR) return last.findings;
    const findings = await checkOutside(document, settings);
    known.set(key, { findings, at: Date.now() });
    return findings;
  };
}
