/** What the passes that choose hardware have in common: building, weighing and adopting candidates. */
export * from './allocation';
export * from './allocation-search';
export * from './allocator';
export * from './workshop';
