import type { ViewDefinition, ViewName, Views } from './design';

/** Every view's definition, each after those that it depends on. */
export const VIEWS: { [Name in ViewName]?: ViewDefinition<Views[Name]> } = {};
