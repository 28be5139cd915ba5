import { declarationOf, isGroup, type Plan, type PlanItem } from './plan';

function printItem(item: PlanItem, indent: string): string[] {
  const condition = item.condition ? [`if ${item.condition.text}`] : [];
  if (isGroup(item)) {
    const repeat = item.limit === undefined ? [] : [`repeat, at most ${item.limit} rounds`];
    const heading = [item.id ?? [], repeat, condition].flat().join('  ');
    const inner = item.items.flatMap((each) => printItem(each, heading ? `${indent}  ` : indent));
    return heading ? [indent + heading, ...inner] : inner;
  }
  const { name } = declarationOf(item);
  const options = Object.entries(item.options).map(
    ([key, value]) => `${key}=${JSON.stringify(value)}`,
  );
  const title = item.id === name ? name : `${item.id}: ${name}`;
  return [
    indent + [title, ...options, ...condition, ...(item.isSkipped ? ['(skipped)'] : [])].join('  '),
  ];
}

/** A line for each step, with its options, and then one for each selected service. */
export function printPlan({ items, services }: Plan): string {
  const lines = [
    ...items.flatMap((item) => printItem(item, '  ')),
    ...[...services].map(([token, { name }]) => `  service ${token}: ${name}`),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
