/** Runs all checks, in layers: structure, the dictionary, nets, and then bodies and equations. */
import { Findings, type Finding, type Places } from '../findings';
import { entriesOf, ROOT } from '../ids';
import { Dictionary, type DictionaryOptions, type StoreEntry } from '../language/dictionary';
import { UNWIRED } from '../language/protocols';
import { translateBody } from '../language/statements';
import { BIT } from '../language/types';
import type { Id, PicsilDocument } from '../model';
import { parseDocument } from '../text/parse';
import { printDocument } from '../text/print';
import { pinsIn, resolveController, type StateMachine } from './equations';
import { flatten, isPrimitive, pinAt, unitsIn, type Net, type Unit } from './flatten';
import { checkStructure } from './structure';

export interface CheckOptions extends DictionaryOptions {
  /** From the parser. Without them, the lines are those of the printed document. */
  places?: Places;
}

/** A design without errors, ready to be lowered. */
export interface CheckedDesign {
  root: Unit;
  dictionary: Dictionary;
  stores: Map<Id, StoreEntry>;
  machines: Map<Unit, StateMachine>;
  findings: Findings;
}

export function checkDocument(document: PicsilDocument, options: CheckOptions = {}): Finding[] {
  return analyseDocument(document, options).findings;
}

export function analyseDocument(
  document: PicsilDocument,
  options: CheckOptions = {},
): { findings: Finding[]; design?: CheckedDesign } {
  const findings = new Findings(options.places ?? parseDocument(printDocument(document)).places);
  checkStructure({ id: ROOT, diagram: document.root, links: [] }, findings);
  const design = findings.attempt(() => checkTexts(document, findings, options));
  return { findings: findings.all, ...(!findings.hasErrors() && { design }) };
}

function checkTexts(
  document: PicsilDocument,
  findings: Findings,
  options: DictionaryOptions,
): CheckedDesign | undefined {
  const dictionary = new Dictionary(document.appendix?.text ?? '', findings.places, options);
  const types = new Map<Id, Pick<Net, 'type' | 'words'>>();
  const stores = new Map<Id, StoreEntry>();
  for (const { kind, id, object } of entriesOf(document))
    findings.attempt(() => {
      if ((kind === 'flow' || kind === 'member') && object.type)
        types.set(id, { type: dictionary.typeIn(id, object.type) });
      if (kind !== 'node') return;
      if (object.kind === 'process' && object.body) dictionary.bodyOf(id, object.body);
      if (object.kind !== 'store' || !object.type) return;
      const entry = dictionary.storeIn(id, object.type, object.contents);
      stores.set(id, entry);
      types.set(id, { type: entry.type, words: entry.words });
    });
  if (findings.hasErrors()) return undefined;

  const typing = ({ definition }: { definition: Id }): Pick<Net, 'type' | 'words'> =>
    types.get(definition) ?? { type: BIT };
  const root = flatten(document.root, document.name, typing, findings);
  const design: CheckedDesign = { root, dictionary, stores, machines: new Map(), findings };
  const units = unitsIn(root);
  for (const net of new Set(units.flatMap(({ pins }) => pins.map((pin) => pin.net))))
    checkNet(net, design);
  for (const unit of units) findings.attempt(() => checkUnit(unit, design));
  return design;
}

function checkNet(net: Net, { findings, stores }: CheckedDesign): void {
  const { name, kind, definition, pins } = net;
  const demand = (holds: unknown, message: string): boolean =>
    findings.demand(holds, message, definition);
  if (kind === 'store') {
    const isWritten = pins.some((pin) => isPrimitive(pin.unit) && pin.direction !== 'in');
    demand(
      isWritten || stores.get(definition)!.contents,
      `nothing writes the store '${name}', so it is a ROM and needs contents`,
    );
  } else if (kind === 'discrete' || kind === 'event') {
    demand(pins.length === 2, `the flow '${name}' must have one source and one destination`);
    if (kind === 'event')
      demand(pinAt(net, 'controller'), `the event '${name}' must start or end at a controller`);
    else if (pinAt(net, 'router', 'in'))
      demand(
        pinAt(net, 'process'),
        `'${name}' enters a router, so a process must send and lock it`,
      );
  } else {
    // An entity's `out` is the design's input.
    demand(
      pins.some(({ direction }) => direction !== 'in'),
      `nothing drives the flow '${name}'`,
    );
    const ports = pins.filter(({ unit }) => unit.node.kind === 'entity');
    demand(
      ports.length < 2 || ports.every(({ direction }) => direction !== 'both'),
      `the two-way flow '${name}' can reach only one entity`,
    );
  }
}

function checkUnit(unit: Unit, { dictionary, findings, machines }: CheckedDesign): void {
  const { id, node, pins, parent } = unit;
  if (node.kind === 'router')
    for (const { name, net } of pins)
      findings.demand(
        net.type.width === pins[0].net.type.width,
        `the flows at a router must have one type, but '${name}' differs from '${pins[0].name}'`,
        id,
      );
  let used = new Set(pins);
  if (isPrimitive(unit)) used = translateBody(unit, dictionary, UNWIRED, findings).used;
  if (node.kind === 'controller' && parent?.node.kind === 'process') {
    const machine = resolveController(unit, parent.node.diagram!.controller!, dictionary, findings);
    machines.set(unit, machine);
    const moves = [machine.reset, ...machine.states.flatMap(({ exits }) => exits)];
    used = new Set(
      moves.flatMap(({ event, actions }) => [...pinsIn(event), ...actions.map(({ pin }) => pin)]),
    );
  }
  for (const { name } of pins.filter((pin) => !used.has(pin)))
    findings.add('warning', `'${node.name}' never uses its flow '${name}'`, id);
}
