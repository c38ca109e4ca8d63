// One input descriptor: whether a credential fits it, and what it asks for in words.
import { abbreviate } from '../../../base/text.ts';
import type { Spend } from '../../forms/budget.ts';
import { labelFor } from '../../forms/labels.ts';
import { listOf, member } from '../../forms/schema.ts';
import { violationsOf } from '../../forms/validate.ts';
import type { Credential } from '../credential.ts';
import { issuerKnownBy } from '../issuers/known-by.ts';
import type { Definition, Descriptor, FieldRule } from './definition.ts';
import { selectValues } from './json-path.ts';

function hasField({ path, filter }: FieldRule, credential: Credential, spend: Spend): boolean {
  // Verifiers write their paths against either the JWT's payload or the credential inside it.
  const roots = [{ ...credential.signed.claims, vc: credential.vc }, credential.vc];
  const values = path.flatMap((one) => roots.flatMap((root) => selectValues(one, root, spend)));
  if (!filter) return values.length > 0;
  // A rule that cannot be run is not met, so that no credential is offered that was not asked for.
  const passes = (value: unknown): boolean =>
    violationsOf(filter, value, { spend, unsafePattern: 'fails', datesMayHaveTimes: true }).length === 0;
  return values.some((value) => passes(value) || listOf(value).some(passes));
}

export function fitsDescriptor(
  credential: Credential,
  descriptor: Descriptor,
  definition: Definition,
  spend: Spend,
): boolean {
  // The presentation that answers a definition holds credentials of data model 1.1 only.
  if (credential.format !== 'jwt_vc_json') return false;
  // A definition cannot say which authority it trusts, so a certificate could claim any issuer that it names.
  if (issuerKnownBy(credential) === 'certificate') return false;
  const { fields, limit_disclosure, subject_is_issuer } = descriptor.constraints;
  const formats = Object.keys(descriptor.format ?? definition.format ?? {});
  if (formats.length > 0 && !formats.some((name) => name.startsWith('jwt'))) return false;
  // A JWT is shown whole or not at all.
  if (limit_disclosure === 'required') return false;
  if (subject_is_issuer === 'required' && credential.subject !== credential.issuer) return false;
  return fields.every((field) => field.optional || hasField(field, credential, spend));
}

function typeAskedFor({ path, filter }: FieldRule): string[] {
  if (!path.some((one) => /^\$(\.vc)?\.type\b/.test(one))) return [];
  const rule = member(filter, 'contains') ?? filter;
  const type = /^\^?(\w+)\$?$/.exec(String(member(rule, 'const') ?? member(rule, 'pattern') ?? ''))?.[1];
  return type ? [labelFor(type)] : [];
}

/** The verifier's name for what it wants, or else one made from its rules. */
export function describeDescriptor({ name, purpose, constraints }: Descriptor): string {
  const properties = constraints.fields.flatMap(({ path }) => /(\w+)\W*$/.exec(path[0] ?? '')?.[1] ?? []);
  const byProperty = `A credential with: ${properties.map(labelFor).join(', ') || 'any content'}`;
  return abbreviate(name ?? constraints.fields.flatMap(typeAskedFor)[0] ?? purpose ?? byProperty, 200);
}
