import { beforeAll, expect, it } from 'vitest';
import { decodeCredential } from '../../../../lib/protocols/credentials/credential.ts';
import { readDefinition } from '../../../../lib/protocols/credentials/exchange/definition.ts';
import {
  chooseFewest,
  describeMissing,
  findCandidates,
} from '../../../../lib/protocols/credentials/exchange/match.ts';
import { askingFor, peerIssuer } from '../../../support/credentials.ts';

let issuer, held;

beforeAll(async () => {
  issuer = await peerIssuer();
  const made = {
    passport: [['Passport'], { country: 'KE', age: 30, note: `${'a'.repeat(5000)}!` }],
    licence: [['Licence'], { classes: ['A', 'B'], since: '2001-12-21T17:02:01Z' }],
    both: [['Licence', 'Membership'], {}],
  };
  held = await Promise.all(
    Object.entries(made).map(async ([name, [types, data]]) => ({
      name,
      credential: decodeCredential(await issuer.issue('did:example:holder', types, data)),
    })),
  );
});

function chosenFor(untrusted) {
  const definition = readDefinition(untrusted);
  return chooseFewest(definition, findCandidates(definition, held))?.map(({ held }) => held.name);
}

const withField = (field, more) => ({
  id: 'request',
  input_descriptors: [{ id: 'one', constraints: { fields: [field], ...more } }],
});

it.each([
  ['$.vc.type[*]', { const: 'Passport' }, ['passport']],
  ['$.type[*]', { const: 'Passport' }, ['passport']],
  ['$.type', { type: 'string', pattern: '^Passport$' }, ['passport']],
  ['$.type', { type: 'array', contains: { const: 'Membership' } }, ['both']],
  ['$.credentialSubject.age', { type: 'number', minimum: 18 }, ['passport']],
  ['$.credentialSubject.age', { type: 'number', minimum: 31 }, undefined],
  ['$..since', { format: 'date', formatMaximum: '2005-01-01' }, ['licence']],
  ['$..since', { format: 'date', formatMaximum: '2000-01-01' }, undefined],
  ['$..country', { format: 'date' }, undefined],
  ['$..classes', { const: 'B' }, ['licence']],
  ["$.credentialSubject[?match(@, 'K.')]", undefined, ['passport']],
  ['$.credentialSubject.constructor', undefined, undefined],
])('matches %s against %j', (path, filter, names) => {
  expect(chosenFor(withField({ path: [path], filter }))).toEqual(names);
});

it('finds the issuer under either root', () => {
  for (const path of ['$.iss', '$.issuer', '$.vc.issuer']) {
    expect(chosenFor(withField({ path: [path], filter: { const: issuer.did } }))).toHaveLength(1);
    expect(chosenFor(withField({ path: [path], filter: { const: 'did:example:other' } }))).toBeUndefined();
  }
});

it('shares one credential where one answers two descriptors', () => {
  expect(chosenFor(askingFor('Licence', 'Membership'))).toEqual(['both']);
});

it('follows submission requirements', () => {
  const { input_descriptors } = askingFor('Passport', 'Membership', 'Diploma');
  const picking = (rule) => ({
    id: 'request',
    input_descriptors: input_descriptors.map((descriptor) => ({ ...descriptor, group: ['A'] })),
    submission_requirements: [{ from: 'A', ...rule }],
  });
  expect(chosenFor(picking({ rule: 'pick', count: 1 }))).toEqual(['passport']);
  expect(chosenFor(picking({ rule: 'pick', min: 2 }))).toEqual(['passport', 'both']);
  expect(chosenFor(picking({ rule: 'pick', count: 3 }))).toBeUndefined();
  expect(chosenFor(picking({ rule: 'all' }))).toBeUndefined();
});

it('offers no whole credential to a verifier that must get only a part, or another format', () => {
  expect(chosenFor(withField({ path: ['$.iss'] }, { limit_disclosure: 'required' }))).toBeUndefined();
  expect(chosenFor({ ...askingFor('Passport'), format: { ldp_vc: {} } })).toBeUndefined();
});

it('names what is missing', () => {
  const definition = readDefinition(askingFor('Passport', 'UniversityDegree'));
  expect(describeMissing(definition, findCandidates(definition, held))).toEqual(['University degree']);
});

it('is not frozen by a hostile pattern or path', () => {
  const note = ['$.credentialSubject.note'];
  expect(chosenFor(withField({ path: note, filter: { pattern: '^(a+)+$' } }))).toBeUndefined();
  expect(chosenFor(withField({ path: ["$.credentialSubject[?search(@, '^(a+)+$')]"] }))).toBeUndefined();
  const multiplying = `$${'[*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*,*]'.repeat(6)}`;
  expect(() => chosenFor(withField({ path: [multiplying] }))).toThrow('too complex');
});
