/** Lowers a checked design to the view `processes`: a block for each diagram, and processes for all else. */
import type { Processes } from '@cosyra/ir';
import { isPrimitive, unitsIn, type CheckedDesign } from '@cosyra/picsil';
import { Circuit } from './circuit';
import { buildController } from './controller';
import { Lines } from './lines';
import { buildProcess } from './process';
import { buildRouter } from './router';
import { buildStore } from './store';

export function lowerDesign(design: CheckedDesign): Processes {
  const circuit = new Circuit(design.root, ({ id }) => design.findings.spotOf(id).location);
  const lines = new Lines(circuit, design);
  for (const unit of unitsIn(design.root)) {
    const { kind } = unit.node;
    if (isPrimitive(unit)) buildProcess(unit, design, circuit, lines);
    if (kind === 'store') buildStore(unit, design.stores.get(unit.id)!, circuit, lines);
    if (kind === 'router') buildRouter(unit, circuit, lines);
    if (kind === 'controller') buildController(unit, design, circuit, lines);
  }
  return circuit.assemble();
}
