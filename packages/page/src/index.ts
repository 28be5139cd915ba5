/** What reports are made of: pages, tables, numbers in words, and CSV. */
export * from './axis';
export * from './csv';
export * from './document';
export * from './markup';
export * from './parts';
export * from './style';
export * from './wording';
