/** Turns a plan into the model's processors and links. */
import { qualifiedName, type Mode, type ResourceGraph } from '@cosyra/ir';
import { EVERY_MODE, type Part, type Plan, type Wire } from './plan';

export type Names = Map<Part | Wire, string>;

export function nameParts({ parts, wires, workload }: Plan): Names {
  const counts = new Map<string, number>();
  const next = (prefix: string) =>
    prefix + (counts.set(prefix, (counts.get(prefix) ?? -1) + 1).get(prefix) ?? 0);
  return new Map<Part | Wire, string>([
    ...parts.map((part) => [part, next(`${workload.types[part.type].name}.`)] as const),
    ...wires.map((wire) => [wire, next(`${wire.type.name}-`)] as const),
  ]);
}

export function modeName({ reboots }: Part, mode: number): string {
  return `mode${[...reboots.keys()].indexOf(mode) + 1}`;
}

export function architectureOf({ parts, wires, workload }: Plan, names: Names): ResourceGraph {
  const modesOf = (part: Part): Mode[] =>
    [...part.reboots.keys()].map((mode) => ({
      name: modeName(part, mode),
      tasks: part.tenants
        .filter((tenant) => tenant.mode === mode || tenant.mode === EVERY_MODE)
        .flatMap(({ cluster }) =>
          cluster.tasks.map((task) =>
            qualifiedName(workload.graph(task), workload.problem.tasks[task]),
          ),
        ),
    }));
  return {
    processors: parts.map((part) => ({
      name: names.get(part)!,
      type: workload.types[part.type].name,
      ...(part.reboots.size > 0 && { modes: modesOf(part) }),
      ...(part.loader && { interface: part.loader.name }),
    })),
    links: [
      ...workload.library.links,
      ...wires.map((wire) => ({
        name: names.get(wire)!,
        type: wire.type.name,
        connects: wire.members.map((part) => names.get(part)!),
      })),
    ],
  };
}
