export * from './application';
export * from './control';
export * from './dataflow';
export * from './implementations';
export * from './noc';
export * from './partition';
export * from './platform';
export * from './processes';
export * from './reuse';
export * from './software';
export * from './stream';
export * from './threads';

export * from './design';
export * from './design-file';
export * from './design-text';
export * from './diagnostics';
export * from './format';
export * from './javascript';
export * from './operators';
export * from './sum';
export * from './text/room';
export * from './text/scanner';
export * from './text/source-scanner';
export * from './verification';
export * from './views';

export * from './functions';

export * from './hardware';

export * from './synthesis';
export { adviseName } from './records/names';
export { YamlDocument } from './records/yaml-document';
