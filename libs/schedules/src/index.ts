export { staleness } from './stale-data.js';
export { Timetable } from './timetable.js';
export { planTurn, type Turn } from './turn.js';
