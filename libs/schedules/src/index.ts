export { staleness } from './stale-data.js';
export { END_OF_TIME, Timetable } from './timetable.js';
export { planTurn, type Turn } from './turn.js';
