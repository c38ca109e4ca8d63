import tailwindcss from '@tailwindcss/vite';
import { defineConfig } from 'wxt';
import { engineReplacements } from './lib/protocols/dwn/sdk/bundling.ts';

import { PROVIDER_PAGES } from './lib/provider/injection.ts';

export default defineConfig({
  manifestVersion: 3,
  imports: false,
  manifest: ({ browser }) => ({
    name: 'Bearer Wallet',
    description: 'Your Web5 identities, data and payments, kept by you.',
    // A site in a private window would get the DID and the records of the same site in a normal one.
    incognito: 'not_allowed',
    // docs/security.md gives the reason for each.
    permissions: [
      'storage',
      'unlimitedStorage',
      'alarms',
      'idle',
      'notifications',
      'identity',
      'scripting',
      'declarativeNetRequestWithHostAccess',
    ],
    host_permissions: ['https://*/*', 'http://localhost/*', 'http://*.localhost/*', 'http://127.0.0.1/*'],
    content_scripts: [{ matches: PROVIDER_PAGES, js: ['wallet-links.js'], run_at: 'document_start' }],
    content_security_policy: {
      extension_pages: [
        "default-src 'self'",
        "script-src 'self' 'wasm-unsafe-eval'",
        "img-src 'self' blob: data:",
        'connect-src https: wss: http: ws:',
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
      ].join('; '),
    },
    ...(browser === 'firefox' && {
      browser_specific_settings: {
        gecko: {
          id: 'wallet@bearer-wallet',
          strict_min_version: '140.0',
          // docs/privacy.md says what leaves the browser, and for whom.
          data_collection_permissions: {
            required: [
              'personallyIdentifyingInfo',
              'financialAndPaymentInfo',
              'authenticationInfo',
              'personalCommunications',
              'websiteContent',
            ],
          },
        },
      },
    }),
    ...(browser === 'chrome' && { minimum_chrome_version: '137' }),
  }),
  zip: { excludeSources: ['dist/**', 'test-results/**', 'tests/**', 'docs/images/**'] },
  vite: () => ({
    plugins: [tailwindcss(), engineReplacements()],
    // The certificate library imports this. Its full build falls back on `eval`, which the stores refuse.
    resolve: { alias: [{ find: /^reflect-metadata$/, replacement: 'reflect-metadata/lite' }] },
    // React libraries mark their files "use client", which means nothing in an extension.
    // Its chunks load from disk, and `test:zip` holds the whole to a size.
    build: {
      chunkSizeWarningLimit: 1000,
      // In a sloppy-mode script, the engine's minified readable-stream shadows `Buffer`.
      rolldownOptions: { checks: { moduleLevelDirective: false }, output: { strict: true } },
    },
  }),
});
