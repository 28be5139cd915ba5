import { APPLICATION_VIEW } from './application/view';
import { CONTROL_VIEW } from './control/view';
import { DATAFLOW_VIEW, TIMETABLE_VIEW, UNITS_VIEW } from './dataflow/views';
import type { ViewDefinition, ViewName, Views } from './design';
import { FUNCTIONS_VIEW, SPECIFICATION_VIEW } from './functions/view';
import { HARDWARE_VIEW } from './hardware/view';
import { IMPLEMENTATIONS_VIEW } from './implementations/view';
import { NETWORK_VIEW, PLACEMENTS_VIEW, TRAFFIC_VIEW } from './noc/views';
import { PARTITION_VIEW } from './partition/view';
import { PLATFORM_VIEW } from './platform/view';
import { PROCESSES_VIEW } from './processes/view';
import { REUSE_VIEW } from './reuse/view';
import { SOFTWARE_VIEW } from './software/view';
import { STREAM_VIEW } from './stream/view';
import { SYNTHESIS_VIEW } from './synthesis/view';
import { THREADS_VIEW } from './threads/view';
import { VERIFICATION_VIEW } from './verification-view';

/** Every view's definition, each after those that it depends on. */
export const VIEWS: { [Name in ViewName]?: ViewDefinition<Views[Name]> } = {
  specification: SPECIFICATION_VIEW,
  processes: PROCESSES_VIEW,
  control: CONTROL_VIEW,
  functions: FUNCTIONS_VIEW,
  synthesis: SYNTHESIS_VIEW,
  hardware: HARDWARE_VIEW,
  verification: VERIFICATION_VIEW,
  stream: STREAM_VIEW,
  partition: PARTITION_VIEW,
  threads: THREADS_VIEW,
  software: SOFTWARE_VIEW,
  application: APPLICATION_VIEW,
  platform: PLATFORM_VIEW,
  implementations: IMPLEMENTATIONS_VIEW,
  traffic: TRAFFIC_VIEW,
  network: NETWORK_VIEW,
  placements: PLACEMENTS_VIEW,
  reuse: REUSE_VIEW,
  dataflow: DATAFLOW_VIEW,
  units: UNITS_VIEW,
  timetable: TIMETABLE_VIEW,
};
