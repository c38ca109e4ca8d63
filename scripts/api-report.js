// Generates docs/api/ from the public types. With --check, fails if the committed pages differ.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Application } from 'typedoc';

const COMMITTED = 'docs/api';
const checking = process.argv.includes('--check');
const out = checking ? mkdtempSync(join(tmpdir(), 'bearer-api-')) : COMMITTED;

const app = await Application.bootstrapWithPlugins({
  name: 'API reference',
  tsconfig: 'tsconfig.public.json',
  entryPoints: JSON.parse(readFileSync('tsconfig.public.json', 'utf8')).files,
  plugin: ['typedoc-plugin-markdown'],
  out,
  router: 'module',
  readme: 'none',
  flattenOutputFiles: true,
  hidePageHeader: true,
  hideBreadcrumbs: true,
  disableSources: true,
  excludeExternals: true,
  sort: ['source-order'],
  parametersFormat: 'table',
  interfacePropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  validation: { notDocumented: true, notExported: true, invalidLink: true },
  // The strict checker has already seen the source.
  skipErrorChecking: true,
  logLevel: 'Warn',
});

const project = await app.convert();
app.validate(project);
await app.generateOutputs(project);

const contentOf = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => `${name}\n${readFileSync(join(folder, name), 'utf8')}`)
    .join('\n');

const isStale = contentOf(out) !== contentOf(COMMITTED);
if (checking) rmSync(out, { recursive: true });
if (isStale)
  console.error(`The public API differs from ${COMMITTED}. Run "npm run api", and review the change.`);
process.exitCode = isStale || app.logger.hasErrors() || app.logger.hasWarnings() ? 1 : 0;
