/**
 * The tag by which the wallet knows, also after a restore, which site first wrote a record outside any
 * protocol. It is stored with the user's records, so it can never change.
 */
export const SITE_TAG = 'bearer-wallet.site';
