import {
  keepPreviousData,
  QueryClient,
  QueryClientProvider,
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
} from '@tanstack/react-query';
import { createContext, type ReactNode, use, useEffect, useState } from 'react';
import {
  type Input,
  type InputArguments,
  type MethodName,
  type Result,
  topicOf,
  type WalletClient,
} from '../../../lib/wallet/client.ts';

const WalletContext = createContext<WalletClient | undefined>(undefined);

/** Gives the page one cache of the background's state, refreshed by its events. */
export function WalletProvider({ client, children }: { client: WalletClient; children: ReactNode }) {
  const [cache] = useState(
    () =>
      new QueryClient({
        // The background is there whether the network is or not.
        defaultOptions: {
          queries: { networkMode: 'always', retry: false, refetchOnWindowFocus: false },
          mutations: { networkMode: 'always', gcTime: 0 },
        },
      }),
  );
  useEffect(
    () =>
      client.onChange((topics) => {
        const predicate = ({ queryKey }: { queryKey: readonly unknown[] }): boolean =>
          topics === 'all' || topics.includes(topicOf(queryKey[0] as MethodName));
        // A first load that is under way would be kept, and its answer may predate the change.
        void cache.cancelQueries({ predicate }).then(() => cache.invalidateQueries({ predicate }));
      }),
    [client, cache],
  );
  return (
    <WalletContext value={client}>
      <QueryClientProvider client={cache}>{children}</QueryClientProvider>
    </WalletContext>
  );
}

export function useWallet(): WalletClient {
  const client = use(WalletContext);
  if (!client) throw new Error('useWallet needs a WalletProvider above it.');
  return client;
}

/** The cache cannot hold `undefined`, so that becomes `null`. */
type Cached<Name extends MethodName> =
  NonNullable<Result<Name>> | (undefined extends Result<Name> ? null : Result<Name>);

/** Reads from the background, and again whenever the method's topic changes. */
export function useWalletQuery<Name extends MethodName>(
  method: Name,
  input?: Input<Name>,
  { enabled = true, keepPrevious = false } = {},
): UseQueryResult<Cached<Name>> {
  const wallet = useWallet();
  return useQuery({
    queryKey: [method, input],
    queryFn: async () =>
      ((await wallet.call(method, ...([input] as InputArguments<Name>))) ?? null) as Cached<Name>,
    enabled,
    placeholderData: keepPrevious ? keepPreviousData : undefined,
  });
}

/** Asks the background to do something, and tracks the wait and the error. */
export function useWalletAction<Name extends MethodName>(
  method: Name,
  onSuccess?: (result: Result<Name>) => void,
): UseMutationResult<Result<Name>, Error, Input<Name>> {
  const wallet = useWallet();
  return useMutation({
    mutationFn: (input: Input<Name>) => wallet.call(method, ...([input] as InputArguments<Name>)),
    onSuccess: (result) => onSuccess?.(result),
  });
}
