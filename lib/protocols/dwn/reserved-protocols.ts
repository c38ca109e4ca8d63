const WALLET_NAMESPACE = 'https://bearer-wallet.invalid/';

export const WALLET_PROTOCOL = `${WALLET_NAMESPACE}protocols/private`;
export const PERMISSIONS_PROTOCOL = 'https://tbd.website/dwn/permissions';

/** No site or connected app ever reaches these. Takes a URI as the engine normalizes it. */
export function isReservedProtocol(protocol: string): boolean {
  return protocol === PERMISSIONS_PROTOCOL || protocol.startsWith(WALLET_NAMESPACE);
}
