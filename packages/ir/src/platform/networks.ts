/** Checks the links of a platform that are networks-on-chip. */
import { checkNetwork, hasTile } from '../noc/check';
import { positionText, Topology } from '../noc/topology';
import type { Problem } from '../diagnostics';
import type { Link, Platform, Processor } from './model';

/** The platform must be sound in all other ways. */
export function checkNetworks({ linkTypes, links, processors }: Platform): Problem[] {
  const networkTypes = new Set(
    linkTypes.flatMap(({ name, kind }) => (kind === 'network' ? name : [])),
  );
  return links.flatMap((link) => {
    const { name, type, network, connects, location } = link;
    const refusal = (what: string): Problem[] => [{ message: `link '${name}' ${what}`, location }];
    if (!networkTypes.has(type))
      return network ? refusal("has a 'network', so the kind of its type must be network") : [];
    if (!network) return refusal("needs a 'network', such as { topology: mesh, size: [4, 4] }");
    const faults = checkNetwork(network);
    if (faults.length > 0) return faults;
    if (
      network.linkCapacity !== undefined ||
      network.links?.some(({ capacity }) => capacity !== undefined)
    ) {
      return refusal(
        "gives its channels capacities, but in a schedule all have the 'bandwidth' of its type",
      );
    }
    return checkSeats(
      link,
      processors.filter((processor) => connects?.includes(processor.name) ?? true),
    );
  });
}

function checkSeats(link: Link, processors: Processor[]): Problem[] {
  const topology = new Topology(link.network!);
  const room = topology.room.slice();
  return processors.flatMap(({ name, tile, location }) => {
    const refusal = (what: string): Problem => ({
      message: `processor '${name}' ${what}`,
      location,
    });
    if (!tile) return refusal(`needs a 'tile' of '${link.name}'`);
    if (!hasTile(topology, tile))
      return refusal(`is on ${positionText(tile)}, which is no tile of '${link.name}'`);
    return --room[topology.tileAt(tile)] < 0
      ? refusal(`finds no room on tile ${positionText(tile)}`)
      : [];
  });
}
