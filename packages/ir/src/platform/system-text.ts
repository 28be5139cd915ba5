/** One YAML file that holds task graphs and, under `library`, the parts to build them from. */
import type { Application } from '../application/model';
import { APPLICATION_SHAPE, asApplication, LONE_GRAPH, type LoneGraph } from '../application/text';
import { YamlReader, type TextOrigin } from '../records/read-yaml';
import type { Platform } from './model';
import { PLATFORM_SHAPE } from './text';

export function parseSystem(
  text: string,
  origin: TextOrigin,
): { application: Application; platform?: Platform } {
  const reader = new YamlReader(text, origin);
  const shape = reader.has('graphs') ? APPLICATION_SHAPE : LONE_GRAPH;
  const fields = new Map(shape.fields).set('library', PLATFORM_SHAPE);
  const { library, ...graphs } = reader.read<(Application | LoneGraph) & { library?: Platform }>({
    ...shape,
    fields,
  });
  return { application: asApplication(graphs, origin), platform: library };
}
