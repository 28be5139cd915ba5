import type { ProcessSystem } from '@cosyra/ir';

/** Plays the wire of each `inout` port. A bit that nothing outside drives is the design's, or else keeps its value. */
export class BusKeeper {
  /** For each input of such a port, the places of its output and of that one's enable. */
  private readonly partners: (number[] | undefined)[];
  private values: bigint[];

  constructor({ inputs, outputs }: ProcessSystem) {
    this.partners = inputs.map(({ outwards }) =>
      outwards?.map((wanted) => outputs.findIndex(({ name }) => name === wanted)),
    );
    this.values = inputs.map(() => 0n);
  }

  resolve(inputs: bigint[], released: bigint[], outputs: bigint[]): bigint[] {
    return (this.values = inputs.map((input, at) => {
      const [value, isDriven] = this.partners[at]?.map((place) => outputs[place]) ?? [];
      return (input & ~released[at]) | ((isDriven ? value : this.values[at]) & released[at]);
    }));
  }
}
