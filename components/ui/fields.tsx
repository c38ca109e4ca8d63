import { type ComponentProps, type ReactNode, useId, useState } from 'react';
import { adviceOnFile, BYTES_THAT_TELL, type FileKind } from '../../lib/base/file-kinds.ts';

interface Labelled {
  label: ReactNode;
  hint?: ReactNode;
  error?: ReactNode;
}

const CONTROL =
  'min-h-10 w-full min-w-0 rounded-control border border-outline bg-surface px-3 py-2 text-ink text-sm placeholder:text-muted disabled:opacity-60 aria-invalid:border-danger';

interface ControlProps {
  id: string;
  className: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

function Field({ label, hint, error, children }: Labelled & { children(control: ControlProps): ReactNode }) {
  const id = useId();
  return (
    <div className="flex min-w-0 flex-col gap-1.5">
      <label htmlFor={id} className="font-medium text-sm">
        {label}
      </label>
      {children({ id, className: CONTROL, 'aria-invalid': Boolean(error), 'aria-describedby': `${id}-note` })}
      <div id={`${id}-note`} className="text-xs empty:hidden">
        {error ? (
          <p role="alert" className="text-danger">
            {error}
          </p>
        ) : (
          hint && <p className="text-muted">{hint}</p>
        )}
      </div>
    </div>
  );
}

// Spell checkers may send what is typed to a server, and form history would keep it on disk.
const PRIVATE_TYPING = { autoComplete: 'off', spellCheck: false };

export function TextField({ label, hint, error, ...input }: Labelled & ComponentProps<'input'>) {
  return (
    <Field {...{ label, hint, error }}>
      {(props) => <input {...PRIVATE_TYPING} {...props} {...input} />}
    </Field>
  );
}

export function TextArea({ label, hint, error, ...input }: Labelled & ComponentProps<'textarea'>) {
  return (
    <Field {...{ label, hint, error }}>
      {(props) => <textarea rows={4} {...PRIVATE_TYPING} {...props} {...input} />}
    </Field>
  );
}

export function Select({ label, hint, error, ...input }: Labelled & ComponentProps<'select'>) {
  return <Field {...{ label, hint, error }}>{(props) => <select {...props} {...input} />}</Field>;
}

/** A checkbox, or with `type="radio"` one of several. */
export function Choice({ label, hint, ...input }: Omit<Labelled, 'error'> & ComponentProps<'input'>) {
  return (
    <label className="flex items-start gap-2.5 text-sm">
      <input type="checkbox" className="mt-0.5 size-4 shrink-0 accent-accent" {...input} />
      <span className="min-w-0">
        {label}
        {hint && <span className="block text-muted text-xs">{hint}</span>}
      </span>
    </label>
  );
}

export function FileField({
  label,
  hint,
  error,
  takes,
  onFile,
}: Labelled & { takes: FileKind; onFile(file: File): void }) {
  const [advice, setAdvice] = useState<string>();
  async function choose(file: File): Promise<void> {
    // A file that cannot be read goes on to its reader, which reports that.
    const [start] = await Promise.allSettled([file.slice(0, BYTES_THAT_TELL).arrayBuffer()]);
    const misplaced =
      start.status === 'fulfilled' ? adviceOnFile(new Uint8Array(start.value), takes) : undefined;
    setAdvice(misplaced);
    if (!misplaced) onFile(file);
  }
  return (
    <Field {...{ label, hint }} error={advice ?? error}>
      {(props) => (
        <input
          {...props}
          type="file"
          accept={takes === 'image' ? 'image/*' : undefined}
          className="w-full text-muted text-sm file:mr-3 file:min-h-9 file:cursor-pointer file:rounded-control file:border file:border-line file:bg-surface file:px-3 file:font-medium file:text-ink"
          // Cleared first, so that choosing the same file again counts as a change.
          onClick={({ currentTarget }) => {
            currentTarget.value = '';
          }}
          onChange={({ currentTarget }) => currentTarget.files?.[0] && void choose(currentTarget.files[0])}
        />
      )}
    </Field>
  );
}

/** A column of fields that Enter submits. */
export function Form({ onSubmit, children }: { onSubmit(): void; children: ReactNode }) {
  return (
    <form
      noValidate
      className="flex flex-col gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        onSubmit();
      }}
    >
      {children}
    </form>
  );
}
