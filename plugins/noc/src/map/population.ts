/** The good layouts so far, kept unlike one another. */
import type { FastRandom } from '@cosyra/solvers';
import type { Candidate } from './kernel';
import type { Problem } from './problem';
import { findSymmetries } from './symmetries';

/** Layouts that agree on more than this share of the cores compete for one place. */
const ALIKE = 0.6;

export class Population {
  /** The cheapest first. */
  members: Candidate[] = [];
  private symmetries?: Int32Array[];

  constructor(
    private readonly problem: Problem,
    readonly capacity: number,
  ) {}

  admit(candidate: Candidate): void {
    const { members, capacity } = this;
    if (members.length === capacity && candidate.cost >= members.at(-1)!.cost) return;
    const isAlike = ({ slotOf }: Candidate): boolean =>
      capacity === 1 ||
      this.align(slotOf, candidate.slotOf).agreed > ALIKE * this.problem.coreCount;
    const rivals = members.filter(isAlike);
    if (rivals.some(({ cost }) => cost <= candidate.cost)) return;
    this.members = [...members.filter((member) => !rivals.includes(member)), candidate]
      .sort((left, right) => left.cost - right.cost)
      .slice(0, capacity);
  }

  anyone(random: FastRandom): Int32Array {
    return this.members[random.below(this.members.length)].slotOf;
  }

  /** Two members, the second turned to face the same way as the first. */
  parents(random: FastRandom): Int32Array[] {
    const { members } = this;
    const first = random.below(members.length);
    const second = (first + 1 + random.below(members.length - 1)) % members.length;
    const [base, donor] = [members[first].slotOf, members[second].slotOf];
    const { images } = this.align(base, donor);
    return [base, donor.map((slot) => images[slot])];
  }

  /** The symmetry that puts most of the second layout's cores on the same tiles as in the first. */
  private align(base: Int32Array, other: Int32Array): { images: Int32Array; agreed: number } {
    const { coreCount, tileOf } = this.problem;
    const scored = (this.symmetries ??= findSymmetries(this.problem)).map((images) => {
      let agreed = 0;
      for (let core = 0; core < coreCount; core++)
        agreed += Number(tileOf[base[core]] === tileOf[images[other[core]]]);
      return { images, agreed };
    });
    return scored.reduce((best, next) => (next.agreed > best.agreed ? next : best));
  }
}
