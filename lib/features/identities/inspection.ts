import { resolveAndCheck } from '../../protocols/did/checked-resolution.ts';
import type { CheckSettings, Finding } from '../../protocols/did/checks.ts';
import { type DereferencingResult, dereferenceIn, requireDidUrl } from '../../protocols/did/dereference.ts';
import { unresolved } from '../../protocols/did/resolution.ts';
import { tidyDidUrl } from '../../protocols/did/syntax.ts';
import type { DidDocument, ResolutionResult } from '../../protocols/did/types.ts';
import type { PublishState } from './details.ts';

export interface Inspection {
  did?: string;
  /** The document is here even where a finding is an error, so that the user can see the cause. */
  result: ResolutionResult;
  findings: Finding[];
  /** Set where the document is the wallet's own copy, and no relay or website was asked. */
  ownCopy?: { state: PublishState; problem?: string };
  /** What a DID URL points at. */
  target?: DereferencingResult;
}

export async function inspect(
  pasted: string,
  resolve: (did: string) => Promise<ResolutionResult>,
  { base, settings, others }: { base?: string; settings: CheckSettings; others: DidDocument[] },
): Promise<Inspection> {
  try {
    const url = requireDidUrl(tidyDidUrl(pasted), base);
    const { result, findings } = await resolveAndCheck(url.did, () => resolve(url.did), settings, others);
    const isDidUrl = Boolean(url.path || url.query || url.fragment);
    const target = isDidUrl && result.didDocument ? dereferenceIn(result, url) : undefined;
    return { did: url.did, result, findings, target };
  } catch (cause) {
    return { result: unresolved(cause), findings: [] };
  }
}
