/** The analyses and rewrites of the view `functions` that several passes share. */
export * from './rewrite/combine';
export * from './rewrite/forward';
export * from './rewrite/preheaders';
export * from './rewrite/trees';
export * from './simplify/control';
export * from './simplify/simplifier';
export * from './simplify/tidy';
