export * from './axi-lite-slave';
export * from './control';
export * from './streams';
export * from './network/chip';
export * from './network/fabrics';
export * from './network/slow';
export { ADDRESS_BITS, QUEUE_FLITS, TILE_BITS } from './network/switch';
export * from './network/tiles';
