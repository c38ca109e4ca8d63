// The JSON Schemas of both dialects. An object is strict where the published schema closes it.
import * as v from 'valibot';
import { isDecimal } from '../money/decimal.ts';

export const DIALECTS = ['legacy', 'final'] as const;
export type Dialect = (typeof DIALECTS)[number];

export const STATUSES = [
  'PAYIN_PENDING',
  'PAYIN_INITIATED',
  'PAYIN_SETTLED',
  'PAYIN_FAILED',
  'PAYIN_EXPIRED',
  'PAYOUT_PENDING',
  'PAYOUT_INITIATED',
  'PAYOUT_SETTLED',
  'PAYOUT_FAILED',
  'REFUND_PENDING',
  'REFUND_INITIATED',
  'REFUND_SETTLED',
  'REFUND_FAILED',
] as const;
export type Status = (typeof STATUSES)[number];

export const Amount = v.pipe(
  v.string(),
  v.check((text) => isDecimal(text)),
);
export const Did = v.pipe(v.string(), v.maxLength(4000), v.regex(/^did:[a-z0-9]+:[\w.%:-]+$/));
export const CurrencyCode = v.pipe(v.string(), v.nonEmpty(), v.maxLength(40));
export const JsonObject = v.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);

const Id = v.pipe(v.string(), v.nonEmpty(), v.maxLength(200));
const Time = v.pipe(
  v.string(),
  v.check((text) => !Number.isNaN(Date.parse(text))),
);
const text = v.optional(v.string());
const limits = { min: v.optional(Amount), max: v.optional(Amount) };

const method = {
  kind: v.string(),
  name: text,
  description: text,
  group: text,
  // PFIs publish things here that are no schemas, so the form decides what to make of it.
  requiredPaymentDetails: v.optional(v.unknown()),
  fee: v.optional(Amount),
  ...limits,
};
const PayinMethod = v.strictObject(method);
const PayoutMethod = v.strictObject({
  ...method,
  estimatedSettlementTime: v.pipe(v.number(), v.minValue(0)),
});

const resource = <Kind extends string, Data extends v.GenericSchema>(kind: Kind, data: Data) =>
  v.strictObject({
    metadata: v.looseObject({
      kind: v.literal(kind),
      id: Id,
      from: Did,
      createdAt: Time,
      updatedAt: text,
      protocol: v.string(),
    }),
    data,
    signature: v.string(),
  });

export const OfferingSchema = resource(
  'offering',
  v.looseObject({
    description: v.string(),
    payoutUnitsPerPayinUnit: Amount,
    payin: v.strictObject({ currencyCode: CurrencyCode, ...limits, methods: v.array(PayinMethod) }),
    payout: v.strictObject({ currencyCode: CurrencyCode, ...limits, methods: v.array(PayoutMethod) }),
    requiredClaims: v.optional(JsonObject),
    cancellation: v.optional(v.looseObject({ enabled: v.boolean(), terms: text, termsUrl: text })),
  }),
);

export const BalanceSchema = resource(
  'balance',
  v.looseObject({ currencyCode: CurrencyCode, available: Amount }),
);

const message = <Kind extends string, Data extends v.GenericSchema>(kind: Kind, data: Data) =>
  v.strictObject({
    metadata: v.strictObject({
      kind: v.literal(kind),
      id: Id,
      exchangeId: Id,
      externalId: text,
      from: Did,
      to: Did,
      createdAt: Time,
      protocol: v.string(),
    }),
    data,
    signature: v.string(),
  });

const selectedMethod = { kind: v.string(), paymentDetailsHash: text };
const PrivateDetails = v.optional(v.strictObject({ paymentDetails: v.optional(JsonObject) }));
const Instruction = v.strictObject({ link: text, instruction: text });

const rfq = v.strictObject({
  ...message(
    'rfq',
    v.looseObject({
      offeringId: v.string(),
      claimsHash: text,
      payin: v.looseObject({ ...selectedMethod, amount: Amount }),
      payout: v.looseObject(selectedMethod),
    }),
  ).entries,
  privateData: v.optional(
    v.looseObject({
      salt: v.string(),
      claims: v.optional(v.array(v.string())),
      payin: PrivateDetails,
      payout: PrivateDetails,
    }),
  ),
});

const quoteSide = { currencyCode: CurrencyCode, fee: v.optional(Amount) };
const LegacySide = v.strictObject({
  ...quoteSide,
  amount: Amount,
  paymentInstruction: v.optional(Instruction),
});
const FinalSide = v.strictObject({ ...quoteSide, subtotal: Amount, total: Amount });

const shared = {
  rfq,
  order: message('order', v.strictObject({})),
  close: message('close', v.strictObject({ reason: text, success: v.optional(v.boolean()) })),
};

export const MESSAGE_SCHEMAS = {
  legacy: {
    ...shared,
    quote: message('quote', v.strictObject({ expiresAt: Time, payin: LegacySide, payout: LegacySide })),
    orderstatus: message('orderstatus', v.strictObject({ orderStatus: v.string() })),
  },
  final: {
    ...shared,
    quote: message(
      'quote',
      v.strictObject({
        expiresAt: Time,
        payoutUnitsPerPayinUnit: Amount,
        payin: FinalSide,
        payout: FinalSide,
      }),
    ),
    orderinstructions: message(
      'orderinstructions',
      v.strictObject({ payin: Instruction, payout: Instruction }),
    ),
    orderstatus: message('orderstatus', v.strictObject({ status: v.picklist(STATUSES), details: text })),
    cancel: message('cancel', v.strictObject({ reason: text })),
  },
};
