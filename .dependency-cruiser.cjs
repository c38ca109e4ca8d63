// The import rules of docs/architecture.md.
const base = 'common|crypto';
const protocols = 'did|tbdex|credentials|money|forms';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    forbid('lib-stands-alone', { path: '^lib/' }, { path: '^(components|entrypoints|sandbox|tests)/' }),
    forbid(
      'extension-has-no-test-code',
      { path: '^(components|entrypoints)/' },
      { path: '^(sandbox|tests)/' },
    ),
    forbid(
      'extension-has-no-peers',
      { path: '^(lib|components|entrypoints)/' },
      { path: 'node_modules/(@web5|@tbdex|tbdex-protocol-final)/' },
    ),
    forbid('components-below-entrypoints', { path: '^components/' }, { path: '^entrypoints/' }),
    forbid(
      'views-hold-no-services',
      { path: '^components/' },
      {
        path: '^lib/',
        pathNot: '^lib/(common/|money/|forms/|credentials/|rpc/wallet-client\\.ts)',
        dependencyTypesNot: ['type-only'],
      },
    ),
    forbid('common-is-the-bottom', { path: '^lib/common/' }, { path: '^lib/', pathNot: '^lib/common/' }),
    forbid(
      'crypto-needs-only-common',
      { path: '^lib/crypto/' },
      { path: '^lib/', pathNot: `^lib/(${base})/` },
    ),
    forbid(
      'protocols-know-no-features',
      { path: `^lib/(${protocols})/` },
      { path: '^lib/', pathNot: `^lib/(${base}|${protocols})/` },
    ),
    forbid(
      'protocols-know-no-browser',
      { path: `^lib/(${base}|${protocols})/` },
      { path: 'node_modules/(wxt|@wxt-dev|dexie)/' },
    ),
    forbid(
      'features-know-no-wiring',
      { path: '^lib/', pathNot: '^lib/(rpc|background|provider)/' },
      { path: '^lib/(rpc|background)/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default', 'types'],
      mainFields: ['module', 'main', 'types'],
    },
  },
};
