import { collectDefaultMetrics, Registry } from 'prom-client';

/** A Prometheus registry that already holds the process's CPU, memory and event loop figures. */
export function processRegistry(): Registry {
  const register = new Registry();
  // The default samples the event loop a hundred times a second, which an idle process would notice.
  collectDefaultMetrics({ register, eventLoopMonitoringPrecision: 100 });
  return register;
}
