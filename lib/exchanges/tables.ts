export const exchangeSchema = {};

export type ExchangeTables = unknown;
