import type { ReactNode } from 'react';
import type { Grant, Permission } from '../../lib/features/apps/permissions/types.ts';
import { Choice } from '../ui/fields.tsx';
import { Untrusted } from '../ui/text.tsx';
import { PERMISSION_LABELS, shortNameOf, uriOf, verbsOf } from './grant-words.ts';

export function GrantSentence({ grant }: { grant: Grant }) {
  return (
    <span className="block min-w-0">
      <span className="block font-medium">
        {verbsOf(grant.permissions)} your “<Untrusted text={shortNameOf(uriOf(grant))} />” records
      </span>
      <Untrusted text={uriOf(grant)} className="block text-muted text-xs" />
    </span>
  );
}

const seesWithoutRead = (permissions: Permission[] = []): boolean =>
  !permissions.includes('read') && (permissions.includes('query') || permissions.includes('subscribe'));

interface GrantPickerProps {
  offered: Grant[];
  /** The same grants in the same order, each with the permissions that are ticked. */
  chosen: Grant[];
  onChange(chosen: Grant[]): void;
  noteFor?(grant: Grant): ReactNode;
}

export function GrantPicker({ offered, chosen, onChange, noteFor }: GrantPickerProps) {
  function tick(index: number, permission: Permission, isTicked: boolean): void {
    const ticked = (grant: Grant): Permission[] =>
      grant.permissions.filter((name) => name !== permission).concat(isTicked ? permission : []);
    onChange(chosen.map((grant, at) => (at === index ? { ...grant, permissions: ticked(grant) } : grant)));
  }
  return offered.map((grant, index) => (
    <div
      key={`${'protocol' in grant} ${uriOf(grant)}`}
      className="rounded-control border border-line bg-surface p-3"
    >
      <fieldset className="min-w-0">
        <legend className="mb-2">
          <GrantSentence grant={grant} />
        </legend>
        <div className="flex flex-wrap gap-x-4 gap-y-2">
          {grant.permissions.map((permission) => (
            <Choice
              key={permission}
              label={PERMISSION_LABELS[permission]}
              checked={chosen[index]?.permissions.includes(permission) ?? false}
              onChange={({ target }) => tick(index, permission, target.checked)}
            />
          ))}
        </div>
        {seesWithoutRead(chosen[index]?.permissions) && (
          <p className="mt-2 text-muted text-xs">
            Search and Watch also show the app what is in the records.
          </p>
        )}
        {noteFor?.(grant)}
      </fieldset>
    </div>
  ));
}

export function PublishChoice({ checked, onChange }: { checked: boolean; onChange(checked: boolean): void }) {
  return (
    <Choice
      label="Publish records"
      hint="Anyone can read a published record."
      checked={checked}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}
