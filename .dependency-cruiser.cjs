// The import rules of docs/architecture.md.
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

/** The folder may import from `lib/` only what the pattern names. */
const layer = (name, path, allowed) =>
  forbid(name, { path }, { path: '^lib/', pathNot: `^lib/(${allowed})` });

const NODE_SIDE = 'server|sdk|cli|sandbox|scripts|tests';

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    forbid('lib-stands-alone', { path: '^lib/' }, { path: `^(components|entrypoints|${NODE_SIDE})/` }),
    forbid(
      'extension-has-no-node-code',
      { path: '^(components|entrypoints)/' },
      { path: `^(${NODE_SIDE})/` },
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
        pathNot:
          '^lib/(base/|protocols/(money|forms|credentials)/|protocols/dwn/rules\\.ts|wallet/client\\.ts)',
        dependencyTypesNot: ['type-only'],
      },
    ),
    layer('base-is-the-bottom', '^lib/base/', 'base/'),
    layer('protocols-need-only-base', '^lib/protocols/', 'base/|protocols/'),
    layer('the-provider-knows-no-feature', '^lib/provider/', 'base/|protocols/|provider/'),
    layer('the-runtime-knows-no-feature', '^lib/runtime/', 'base/|protocols/|provider/|runtime/'),
    layer('features-know-no-wiring', '^lib/features/', 'base/|protocols/|provider/|runtime/|features/'),
    forbid('protocols-know-no-table', { path: '^lib/(base|protocols)/' }, { path: 'node_modules/dexie/' }),
    forbid(
      'only-the-runtime-knows-the-browser',
      { path: '^lib/(base|protocols|features)/' },
      { path: 'node_modules/(wxt|@wxt-dev)/' },
    ),
    layer('the-server-needs-only-protocols', '^server/', 'base/|protocols/'),
    forbid('the-server-stands-alone', { path: '^server/' }, { path: '^(sdk|cli|sandbox|tests)/' }),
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
