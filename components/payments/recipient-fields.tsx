import { harmless } from '../../lib/base/text.ts';
import type { Offer } from '../../lib/features/payments/offers.ts';
import { type FormValues, formFields } from '../../lib/protocols/forms/fields.ts';
import { Select, TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { PayByName } from './form/pay-by-name.tsx';
import { PaymentDetailsForm } from './form/payment-details-form.tsx';

export interface Recipient {
  values: FormValues;
  /** The contact or payment name that the values came from. It is dropped when they are edited. */
  name?: string;
  saveAs: string;
}

interface RecipientFieldsProps {
  offer: Offer;
  recipient: Recipient;
  onChange(recipient: Recipient): void;
  showErrors: boolean;
}

export function RecipientFields({ offer, recipient, onChange, showErrors }: RecipientFieldsProps) {
  const schema = offer.payout.requiredPaymentDetails;
  const contacts = (useWalletQuery('contact.list').data ?? []).filter(
    ({ currency, kind }) => currency === offer.payoutCurrency && kind === offer.payout.kind,
  );
  const hasFields = formFields(schema).length > 0;
  const isContact = contacts.some(({ name }) => name === recipient.name);

  function chooseContact(name: string): void {
    const contact = contacts.find((candidate) => candidate.name === name);
    onChange({ values: contact?.details ?? {}, name: contact?.name, saveAs: '' });
  }

  return (
    <>
      {contacts.length > 0 && (
        <Select
          label="Saved contact"
          value={recipient.name ?? ''}
          onChange={({ target }) => chooseContact(target.value)}
        >
          <option value="">Someone else</option>
          {contacts.map(({ id, name }) => (
            <option key={id} value={name}>
              {harmless(name)}
            </option>
          ))}
        </Select>
      )}
      {hasFields && !isContact && (
        <PayByName
          currency={offer.payoutCurrency}
          method={offer.payout}
          values={recipient.values}
          onChange={(values, name) => onChange({ ...recipient, values, name })}
        />
      )}
      <PaymentDetailsForm
        schema={schema}
        values={recipient.values}
        onChange={(values) => onChange({ ...recipient, values, name: undefined })}
        showErrors={showErrors}
      />
      {hasFields && !isContact && (
        <TextField
          label="Save as a contact (optional)"
          hint="Give a name to keep these details for next time."
          maxLength={100}
          value={recipient.saveAs}
          onChange={({ target }) => onChange({ ...recipient, saveAs: target.value })}
        />
      )}
    </>
  );
}
