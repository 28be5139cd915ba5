/** Checks a floorplan: cores lie apart, and each bus is one piece of wire that runs between them. */
import type { Problems } from '../records/names';
import type { Link, Platform, Rectangle } from './model';

/** In millimetres. */
const NOISE = 1e-9;

/** The route between the cores, and once around each of them, since its pins may be anywhere. */
export function busLength({ processors }: Platform, { connects, wires = [] }: Link): number {
  const cores = processors.flatMap(
    ({ name, place }) => ((connects?.includes(name) ?? true) && place) || [],
  );
  const halfAround = (shapes: Rectangle[]) =>
    shapes.reduce((sum, { width, height }) => sum + width + height, 0);
  return halfAround(wires) + 2 * halfAround(cores);
}

export function checkLayout(
  { processors, processorTypes, links }: Platform,
  problems: Problems,
): void {
  const placed = processors.filter(({ place }) => place);
  placed.forEach(({ name, type, place, location }, at) => {
    const { width, height } = processorTypes.find((each) => each.name === type)!;
    const sides = [`${place!.width} by ${place!.height}`, `${place!.height} by ${place!.width}`];
    if (!sides.includes(`${width} by ${height}`))
      problems.add(
        () =>
          `the place of '${name}' is ${sides[0]}, which is not the 'width' and 'height' of its type`,
        location,
      );
    const other = placed.slice(0, at).find((each) => meet(each.place!, place!, -NOISE));
    if (other) problems.add(() => `the cores '${other.name}' and '${name}' overlap`, location);
  });
  for (const { name, connects, wires, location } of links) {
    if (!wires) continue;
    const refuse = (what: string) => problems.add(() => `link '${name}' ${what}`, location);
    const cores = processors.filter((each) => connects?.includes(each.name) ?? true);
    const crossed = placed.find(({ place }) => wires.some((wire) => meet(wire, place!, -NOISE)));
    if (cores.some(({ place }) => !place))
      refuse("has wires, so each of its processors needs a 'place'");
    else if (wires.some(({ width, height }) => width > 0 && height > 0))
      refuse('has a wire with both a width and a height');
    else if (crossed) refuse(`runs through the core '${crossed.name}'`);
    else if (!isOnePiece([...cores.map(({ place }) => place!), ...wires]))
      refuse('has wires that do not join all its cores');
  }
}

/** With a margin above 0 touching counts, and with one below it does not. */
function meet(first: Rectangle, second: Rectangle, margin: number): boolean {
  return (
    first.x < second.x + second.width + margin &&
    second.x < first.x + first.width + margin &&
    first.y < second.y + second.height + margin &&
    second.y < first.y + first.height + margin
  );
}

function isOnePiece(shapes: Rectangle[]): boolean {
  const reached = new Set(shapes.slice(0, 1));
  for (const shape of reached)
    for (const other of shapes) if (meet(shape, other, NOISE)) reached.add(other);
  return reached.size === shapes.length;
}
