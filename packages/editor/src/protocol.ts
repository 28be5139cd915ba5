/** What the editor's page and its server say to each other. Nothing here needs Node. */

/** The files that the page can write. It names their roles, and never a path. */
export const ROLES = ['design', 'vectors', 'pads', 'pins'] as const;
export type Role = (typeof ROLES)[number];
export type SideRole = Exclude<Role, 'design'>;

export interface StoredFile {
  name: string;
  text: string;
  /** A digest of its bytes, or empty if there is no such file. */
  version: string;
}

export type Setting = string | number | boolean | string[];

export interface FlowOption {
  name: string;
  label: string;
  initial: Setting;
  choices?: string[];
}

export interface OfferedFlow {
  title: string;
  options: FlowOption[];
  /** Each is the parameter of its name. */
  files: SideRole[];
}

const clock = (initial: number): FlowOption => ({ name: 'clock', label: 'Clock (ns)', initial });

/** The only flows and parameters that the page can ask for. None of the options takes a path. */
export const FLOWS = {
  simulate: {
    title: 'Simulate',
    options: [{ name: 'cycles', label: 'Random cycles', initial: 200 }],
    files: ['vectors'],
  },
  'hdl-to-verilog': {
    title: 'Synthesise Verilog',
    options: [
      clock(10),
      { name: 'target', label: 'Delays of', initial: 'xc7', choices: ['xc7', 'ice40'] },
      { name: 'restructure', label: 'Restructure', initial: false },
      { name: 'vcd', label: 'Waveforms', initial: true },
      {
        name: 'emit',
        label: 'Also write',
        initial: [],
        choices: ['linearp', 'hardwarec', 'slif', 'blif', 'equations'],
      },
    ],
    files: ['vectors'],
  },
  layout: {
    title: 'Lay out a chip',
    options: [
      clock(20),
      { name: 'frame', label: 'Pad frame', initial: 'fit', choices: ['fit', 'tiny'] },
    ],
    files: ['vectors', 'pads'],
  },
  fpga: {
    title: 'Configure an iCE40',
    options: [
      clock(20),
      {
        name: 'device',
        label: 'Device',
        initial: 'hx8k',
        choices: ['hx1k', 'hx8k', 'lp8k', 'up5k'],
      },
      { name: 'package', label: 'Package', initial: '' },
    ],
    files: ['vectors', 'pins'],
  },
} satisfies Record<string, OfferedFlow>;

export type FlowName = keyof typeof FLOWS;

/** A run takes the texts as the page has them, saved or not. */
export interface RunOrder {
  flow: FlowName;
  settings: Record<string, Setting>;
  texts: { design: string } & Partial<Record<SideRole, string>>;
}

export interface RunMessage {
  severity: 'error' | 'warning' | 'note';
  message: string;
  location?: { file: string; line?: number; column?: number };
}

export interface RunState {
  /** Counts this server's runs. */
  number: number;
  flow: FlowName;
  status: 'running' | 'ok' | 'failed' | 'stopped';
  seconds: number;
  /** The share of the flow's steps that lie behind. */
  progress: number;
  /** Those that have started. One that has succeeded has its time. */
  steps: { id: string; seconds?: number }[];
  messages: RunMessage[];
  metrics: Record<string, number>;
  /** Within the design's folder. */
  folder: string;
  files: string[];
}

export interface Status {
  /** A file that cannot be read has none. */
  versions: Partial<Record<Role, string>>;
  run?: RunState;
}

/** What a short run makes for the page to start from: the vectors' template, or a table of pads. */
export interface Draft {
  text?: string;
  messages: RunMessage[];
}
