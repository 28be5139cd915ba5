export * from './digraph';
export * from './timetable';
