export { isLoopback, loadConfig, type Config } from './config/config.js';
export { SETTINGS } from './config/settings.js';
export { keepHeapsSmall, threadLimits } from './heap.js';
export { PACKAGE_ROOT, VERSION } from './installation.js';
export { createLogger, occasionalWarning, type Logger } from './logger.js';
export { processRegistry } from './metrics.js';
export { pause, succeedsWithin } from './timing.js';
