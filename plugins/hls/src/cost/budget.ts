/** Rations area among the changes that would save cycles. */
import type { Technology } from '../timing/technology';
import { areaModelOf } from './area';

export interface AreaOptions {
  area?: number;
}

export const AREA_OPTION = {
  type: 'number',
  minimum: 0,
  description:
    "The most look-up tables to add, by a rough estimate; the target's `area.spare` by default. Pragmas are not counted.",
};

export interface Offer {
  /** In cycles of the whole program, and look-up tables. */
  gain: number;
  cost: number;
}

/** The whole budget must buy at least this share of the program's cycles, and a part in proportion. */
const LEAST_RETURN = 0.25;

export class Budget {
  private readonly whole: number;
  private left: number;

  constructor({ area }: AreaOptions, technology: Technology) {
    this.left = this.whole = area ?? areaModelOf(technology).spare;
  }

  /** Takes the best bargains first. Offers with one `subject` exclude one another, and the larger gain wins. */
  choose<Chosen extends Offer>(
    offers: Chosen[],
    cycles: number,
    subjectOf: (offer: Chosen) => unknown = (offer) => offer,
  ): Chosen[] {
    const taken = new Map<unknown, Chosen>();
    const yieldOf = ({ gain, cost }: Offer): number => gain / Math.max(1, cost);
    for (const offer of offers.toSorted((left, right) => yieldOf(right) - yieldOf(left))) {
      const rival = taken.get(subjectOf(offer));
      const [gain, cost] = [offer.gain - (rival?.gain ?? 0), offer.cost - (rival?.cost ?? 0)];
      if (gain <= 0 || cost > this.left || gain * this.whole < LEAST_RETURN * cycles * cost)
        continue;
      this.left -= Math.max(0, cost);
      taken.set(subjectOf(offer), offer);
    }
    return [...taken.values()];
  }
}
