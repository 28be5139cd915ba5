import { isLibrary, oneOfEach } from '@cosyra/architecture';
import { definePass, InputError, type Context } from '@cosyra/core';
import { addTypes, checkFit, checkPlatform, idealNetwork } from '@cosyra/ir';
import type { Application, Design, LinkType, Platform } from '@cosyra/ir';
import { PLATFORM_OPTION, readPlatform, refuse } from '@cosyra/timetable';

export const buildLibrary = definePass<{ platform?: string; maxCost?: number; maxArea?: number }>({
  name: 'build-library',
  summary:
    "Settles the parts to choose from: a named library or platform, the input's, or like processors.",
  needs: ['application'],
  provides: ['platform', 'priced'],
  invalidates: ['implementations'],
  options: {
    type: 'object',
    properties: {
      platform: PLATFORM_OPTION,
      maxCost: {
        type: 'number',
        minimum: 0,
        description: "The most that the design may cost, in place of the input's limit.",
      },
      maxArea: {
        type: 'number',
        minimum: 0,
        description: "The most area that it may take, in place of the input's limit.",
      },
    },
  },
  run(design, context) {
    const application = design.application!;
    const { maxCost: cost, maxArea: area } = context.options;
    if (cost !== undefined) application.limits = { ...application.limits, cost };
    if (area !== undefined) application.limits = { ...application.limits, area };
    const chosen = choose(design, context);
    const platform = isLibrary(chosen) ? complete(chosen) : chosen;
    refuse(checkPlatform(platform));
    refuse(
      checkFit(application, platform),
      'the tasks need a library that has these; add its file to the inputs',
    );
    if (isLibrary(platform)) demandChoice(application, platform);
    design.platform = platform;
  },
});

function choose(
  { application, platform: present }: Design,
  context: Context<{ platform?: string }>,
): Platform {
  const { platform: name } = context.options;
  if (name === undefined)
    return present ?? { processorTypes: [], linkTypes: [], processors: [], links: [] };
  const { written } = readPlatform(name, context);
  if (!present) return written;
  // The input's other types would be on sale beside the named ones.
  const costed = new Set(
    application!.graphs.flatMap(({ tasks }) =>
      tasks.flatMap(({ costs }) => Object.keys(costs ?? {})),
    ),
  );
  const processorTypes = present.processorTypes.filter((type) => costed.has(type.name));
  return addTypes(
    written,
    isLibrary(written)
      ? { ...present, processorTypes, linkTypes: [] }
      : { ...present, processorTypes },
  );
}

function complete(library: Platform): Platform {
  const { processorTypes, linkTypes } = library;
  return {
    ...library,
    processorTypes: processorTypes.length > 0 ? processorTypes : [{ name: 'processor', area: 1 }],
    ...(linkTypes.length > 0 ? { linkTypes: linkTypes.map(withContacts) } : idealNetwork()),
  };
}

/** E3S gives a link's ports and their price in columns that the reader keeps as attributes. */
function withContacts(type: LinkType): LinkType {
  const { contacts = 0, contact_price: portPrice = 0 } = type.attributes ?? {};
  return {
    ...(contacts >= 2 && { ports: Math.floor(contacts) }),
    ...(portPrice > 0 && { portPrice }),
    ...type,
  };
}

function demandChoice(application: Application, library: Platform): void {
  const pinned = application.graphs
    .flatMap(({ tasks }) => tasks)
    .find(({ processor }) => processor);
  if (pinned) {
    throw new InputError(
      `task '${pinned.name}' is given to '${pinned.processor}', but a library has no processors yet; remove 'processor', or give a platform`,
      pinned.location,
    );
  }
  const narrow = library.links.find(({ type }) =>
    library.linkTypes.some(({ name, ports }) => name === type && ports),
  );
  const unfit = narrow ?? library.links.find(({ network }) => network);
  if (unfit) {
    throw new InputError(
      `link '${unfit.name}' of a library must join whatever is bought, so it can have neither 'ports' nor a 'network'; list the processors too`,
      unfit.location,
    );
  }
  const stock = oneOfEach(library);
  if (isLibrary(stock))
    throw new InputError(
      "every processor type has a 'limit' of 0; raise one",
      library.processorTypes[0].location,
    );
  refuse(checkFit(application, stock));
}
