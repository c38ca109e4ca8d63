import type { ProtocolDefinition } from '@tbd54566975/dwn-sdk-js';
import type { Grant, ProtocolReplacement } from '../../lib/features/apps/permissions/types.ts';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

/** What approving would replace for an identity. A protocol with nothing ticked is left as it is. */
export function useReplacements(
  did: string | undefined,
  definitions: ProtocolDefinition[],
  chosen: Grant[],
): { replacements: ProtocolReplacement[]; isKnown: boolean; error: unknown } {
  const enabled = did !== undefined && definitions.length > 0;
  const query = useWalletQuery('prompt.replacements', { did: did ?? '', definitions }, { enabled });
  const isDeclined = ({ proposed }: ProtocolReplacement): boolean =>
    chosen.some(
      (grant) =>
        'protocol' in grant && grant.protocol === proposed.protocol && grant.permissions.length === 0,
    );
  return {
    replacements: query.data?.filter((replacement) => !isDeclined(replacement)) ?? [],
    isKnown: !enabled || query.data !== undefined,
    error: query.error,
  };
}
