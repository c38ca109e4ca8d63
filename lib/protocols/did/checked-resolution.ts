import { type CheckSettings, checkDocument, checkMethod, type Finding } from './checks.ts';
import { checkOutside, type OutsideChecks } from './outside-checks/index.ts';
import { DidError, unresolved } from './resolution.ts';
import { parseDid } from './syntax.ts';
import type { DidDocument, ResolutionResult } from './types.ts';

/** Resolves, unless the method is refused, and checks the document. The result is as it came. */
export async function resolveAndCheck(
  did: string,
  resolve: () => Promise<ResolutionResult>,
  settings: CheckSettings,
  others: DidDocument[],
  outside: OutsideChecks = checkOutside,
): Promise<{ result: ResolutionResult; findings: Finding[] }> {
  const early = parseDid(did) ? checkMethod(did, settings) : [];
  const [refusal] = early.filter(({ level }) => level === 'error');
  const result = refusal ? unresolved(new DidError(refusal.code, refusal.message)) : await resolve();
  const { didDocument: document } = result;
  if (!document) return { result, findings: early };
  return {
    result,
    findings: [...checkDocument(document, settings, others), ...(await outside(document, settings))],
  };
}

/** An error withholds the document, and warnings go in the metadata. */
export function withFindings(result: ResolutionResult, findings: Finding[]): ResolutionResult {
  // A site may read this result, and must not learn which other DIDs the wallet knows.
  const messageOf = ({ code, message }: Finding): string =>
    code === 'notAllowedGlobalDuplicateKey' ? 'One of its keys also belongs to another DID.' : message;
  const error = findings.find(({ level }) => level === 'error');
  if (error) return unresolved(new DidError(error.code, messageOf(error)));
  if (findings.length === 0 || !result.didDocument) return result;
  const warnings = findings.map((finding) => ({ code: finding.code, message: messageOf(finding) }));
  return { ...result, didResolutionMetadata: { ...result.didResolutionMetadata, warnings } };
}
