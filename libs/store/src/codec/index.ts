// For threads: nothing here loads a database driver.
export * from './packed.js';
export * from './point-packer.js';
export * from './points.js';
export * from './tables.js';
export * from './traces.js';
