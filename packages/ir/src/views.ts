import { APPLICATION_VIEW } from './application/view';
import type { ViewDefinition, ViewName, Views } from './design';
import { IMPLEMENTATIONS_VIEW } from './implementations/view';
import { PLATFORM_VIEW } from './platform/view';

/** Every view's definition, each after those that it depends on. */
export const VIEWS: { [Name in ViewName]?: ViewDefinition<Views[Name]> } = {
  application: APPLICATION_VIEW,
  platform: PLATFORM_VIEW,
  implementations: IMPLEMENTATIONS_VIEW,
};
