/** The pages that get the provider and its bridge: those on https, and those on loopback. */
export const PROVIDER_PAGES = [
  'https://*/*',
  'http://localhost/*',
  'http://*.localhost/*',
  'http://127.0.0.1/*',
  'http://[::1]/*',
];
