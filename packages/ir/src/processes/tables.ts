/** Timed decision tables as data, for the report. A pass leaves them under this key of `annotations`. */
export const DECISION_TABLES = 'decision-tables';

export type DrawnTable = {
  title: string;
  /** A row for the state, if it has any, each condition, each action, and the next state. */
  rows: {
    part: 'state' | 'condition' | 'action';
    label: string;
    entries: string[];
    delay?: string;
  }[];
  /** The dependency table, as sentences about pairs of rows. */
  dependences: string[];
};
