import { quote } from '../validation.js';

export const PARAMETER_NAME_PATTERN = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const WHOLE_NAME = new RegExp(`^${PARAMETER_NAME_PATTERN}$`, 'u');

/** `__proto__` is left out because it cannot be a key of an ordinary object. */
export function isParameterName(name: string): boolean {
  return WHOLE_NAME.test(name) && name !== '__proto__';
}

export function misnamedParameter(name: string): string {
  return `${quote(name)} cannot be a parameter's name: use letters, digits and _, and start with a letter`;
}
