// `npm start`. One process builds and then serves, so that a signal sent to npm reaches the service.
import './ensure-built.js';

process.argv.splice(2, 0, 'up', '--demo');
await import('../dist/cli.js');
