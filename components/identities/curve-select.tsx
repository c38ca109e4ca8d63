import type { Curve } from '../../lib/base/crypto/jwk.ts';
import { Select } from '../ui/fields.tsx';
import { CURVES } from './wording.ts';

interface CurveSelectProps {
  value: Curve;
  onChange(curve: Curve): void;
  hint?: string;
}

export function CurveSelect({ value, onChange, hint }: CurveSelectProps) {
  return (
    <Select
      label="Key type"
      hint={hint}
      value={value}
      onChange={({ target }) => onChange(target.value as Curve)}
    >
      {Object.entries(CURVES).map(([curve, label]) => (
        <option key={curve} value={curve}>
          {label}
        </option>
      ))}
    </Select>
  );
}
