/** The timetable engine, and what else the plugins that schedule or allocate have in common. */
export * from './conditions';
export * from './entries';
export * from './limits';
export * from './orders';
export * from './platform-file';
export * from './problem';
export * from './resource-table';
export * from './routes';
export * from './schedule-builder';
export * from './scheduler';
export * from './modulo/bounds';
export * from './modulo/builder';
export * from './modulo/schedule';
export * from './modulo/table';
