export * from './difference-constraints';
export * from './digraph';
export * from './timetable';
