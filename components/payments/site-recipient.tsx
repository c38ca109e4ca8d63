import { reviewPaymentDetails } from '../../lib/protocols/forms/check.ts';
import {
  describeDetails,
  type FormValues,
  keyOf,
  valueAt,
  withValueAt,
} from '../../lib/protocols/forms/fields.ts';
import { givenFields } from '../../lib/protocols/forms/given.ts';
import { ErrorNotice } from '../ui/feedback.tsx';
import { PaymentDetailsForm } from './form/payment-details-form.tsx';
import { PayoutFacts } from './payout-facts.tsx';

interface SiteRecipientProps {
  schema: unknown;
  given: FormValues;
  values: FormValues;
  onChange(values: FormValues): void;
  showErrors: boolean;
}

/** The recipient that a site gave, as facts, with fields only for what the provider still lacks. */
export function SiteRecipient({ given, ...form }: SiteRecipientProps) {
  const { details, errors } = reviewPaymentDetails(form.schema, given);
  const fields = givenFields(form.schema, given);
  const shown = fields.reduce<FormValues>(
    (all, { path }) => withValueAt(all, path, valueAt(details, path) ?? valueAt(given, path)),
    {},
  );
  const wrong = fields.find(({ path }) => errors.has(keyOf(path)));
  return (
    <>
      <PayoutFacts details={describeDetails(form.schema, shown)} />
      {wrong && (
        <ErrorNotice
          error={`This offer cannot use what the site gave as ${wrong.label}. ${errors.get(keyOf(wrong.path))}`}
        />
      )}
      {!wrong && errors.size > 0 && (
        <PaymentDetailsForm {...form} fixed={fields.map(({ path }) => keyOf(path))} />
      )}
    </>
  );
}
