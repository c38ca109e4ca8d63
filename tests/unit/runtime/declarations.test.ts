// What the compiler must refuse. Each case is one line of a file that is otherwise sound.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';

const PREAMBLE = `
import type { Table } from 'dexie';
import { defineSetting } from '../../lib/runtime/database/settings.ts';
import { defineTable } from '../../lib/runtime/database/table.ts';
import { defineFeature, featureList, noMethods, nothingToRelease, nothingToStop, type Runtime } from '../../lib/runtime/feature.ts';
const life = { indexes: 'id', sealed: 'nothing', inBackup: true, durability: 'strict', belongsTo: 'noIdentity' } as const;
const { inBackup: _a, ...withoutBackup } = life;
const { belongsTo: _b, ...withoutOwner } = life;
const parts = { settings: {}, migrations: [], stop: nothingToStop, releaseIdentity: nothingToRelease, methods: noMethods, siteMethods: noMethods };
const { releaseIdentity: _c, ...withoutRelease } = parts;
const start = (_: Runtime & { db: { pets: Table<{ id: string }, string> } }) => ({});
const tables = { pets: defineTable<{ id: string }, string>(life) };
featureList().add(defineFeature({ ...parts, tables, start }));
declare const { changes }: Runtime;`;

const MISTAKES = [
  'defineTable(withoutBackup);',
  'defineTable(withoutOwner);',
  "defineSetting({ fallback: 0, belongsTo: 'noIdentity' });",
  "defineFeature({ ...parts, tables: { pets: 'id' }, start });",
  'defineFeature({ ...withoutRelease, tables, start });',
  'featureList().add(defineFeature({ ...parts, tables: {}, start }));',
  'featureList().add(defineFeature({ ...parts, tables, start: (_: { laterService: object }) => ({}) }));',
  "changes.emit('no such topic');",
];

it('does not compile a table, a setting or a feature that leaves part of its life unsaid', () => {
  mkdirSync('.output', { recursive: true });
  const folder = mkdtempSync('.output/declarations-');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lines = [...PREAMBLE.split('\n'), ...MISTAKES];
  writeFileSync(`${folder}/cases.ts`, lines.join('\n'));
  const config = {
    extends: '../../tsconfig.public.json',
    compilerOptions: { rootDir: '../..', outDir: '.' },
    files: ['cases.ts'],
  };
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config));
  const compiler = ['node_modules/typescript-native/bin/tsc', '-p', folder, '--noEmit', '--pretty', 'false'];
  const { stdout } = spawnSync(process.execPath, compiler, { encoding: 'utf8' });
  const refused = [...stdout.matchAll(/cases\.ts\((\d+),/g)].map(([, line]) => lines[line - 1]);
  expect([...new Set(refused)]).toEqual(MISTAKES);
});
