// Makes the store packages, and checks what is in them.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';

const ZIP_LIMIT = 1_000_000;
const EVERY_PAGE_LIMIT = 32_000;
// A body after the parameters makes it a method of that name, as RE2 has.
const CODE_FROM_TEXT = /(?<![\w$.])(eval|Function|importScripts)\((?![\w$,]*\)\{)/;

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const permissionDocs = readFileSync('docs/security.md', 'utf8');

const privacyPage = readFileSync('docs/privacy.md', 'utf8');

execSync('npm run zip', { stdio: 'pipe' });

const sources = Object.keys(unzipSync(readFileSync(`.output/${name}-${version}-sources.zip`)));
const shipped = execSync(
  'git ls-files entrypoints components lib public package*.json wxt.config.ts tsconfig.json',
);
assert.deepEqual(
  String(shipped)
    .trim()
    .split('\n')
    .filter((path) => !sources.includes(path)),
  [],
  'The sources zip lacks files that the build needs.',
);

for (const browser of ['chrome', 'firefox']) {
  const zip = readFileSync(`.output/${name}-${version}-${browser}.zip`);
  const files = unzipSync(zip);
  const manifest = JSON.parse(strFromU8(files['manifest.json']));
  const everyPage = manifest.content_scripts
    .flatMap(({ js }) => js)
    .reduce((sum, path) => sum + files[path].length, 0);
  console.log(`${browser}: the zip has ${zip.length} bytes, and every page loads ${everyPage}.`);

  assert.ok(zip.length <= ZIP_LIMIT, 'The zip is too large.');
  assert.ok(everyPage <= EVERY_PAGE_LIMIT, 'The content scripts are too large.');
  assert.equal(manifest.manifest_version, 3);
  assert.equal(manifest.incognito, 'not_allowed');
  for (const kind of manifest.browser_specific_settings?.gecko.data_collection_permissions.required ?? [])
    assert.ok(privacyPage.includes(`\`${kind}\``), `docs/privacy.md does not explain ${kind}.`);
  assert.match(manifest.content_security_policy.extension_pages, /script-src 'self' 'wasm-unsafe-eval';/);
  // Either would let a site reach the wallet past the bridge.
  assert.equal(manifest.web_accessible_resources, undefined);
  assert.equal(manifest.externally_connectable, undefined);
  for (const permission of [...manifest.permissions, ...manifest.host_permissions]) {
    assert.ok(
      permissionDocs.includes(`\`${permission}\``),
      `docs/security.md does not explain ${permission}.`,
    );
  }
  for (const path of Object.keys(files).filter((file) => file.endsWith('.js'))) {
    assert.equal(
      CODE_FROM_TEXT.exec(strFromU8(files[path]))?.[0],
      undefined,
      `${path} makes code from text.`,
    );
  }
}
