/** Injection tokens for the values that are not classes. */
export const CONFIG = Symbol('config');
export const LOGGER = Symbol('logger');
