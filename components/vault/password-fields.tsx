import { type ReactNode, useState } from 'react';
import { TextField } from '../ui/fields.tsx';

interface PasswordInput {
  value: string;
  field: ReactNode;
}

/** The field for a password that exists. */
export function usePassword(label = 'Password'): PasswordInput {
  const [value, setValue] = useState('');
  const field = (
    <TextField
      type="password"
      label={label}
      value={value}
      onChange={(event) => setValue(event.target.value)}
    />
  );
  return { value, field };
}

/** The two fields for a new password. `confirm` tells whether they agree, and shows it where they do not. */
export function useNewPassword({ autoFocus = false } = {}): PasswordInput & { confirm(): boolean } {
  const [value, setValue] = useState('');
  const [repeated, setRepeated] = useState('');
  const [wasSubmitted, setSubmitted] = useState(false);
  const field = (
    <>
      <TextField
        autoFocus={autoFocus}
        type="password"
        label="New password"
        hint="At least 8 characters. A few unrelated words are strong and easy to remember."
        value={value}
        onChange={(event) => setValue(event.target.value)}
      />
      <TextField
        type="password"
        label="Repeat the password"
        error={wasSubmitted && repeated !== value && 'The two passwords differ.'}
        value={repeated}
        onChange={(event) => setRepeated(event.target.value)}
      />
    </>
  );
  function confirm(): boolean {
    setSubmitted(true);
    return repeated === value;
  }
  return { value, field, confirm };
}
