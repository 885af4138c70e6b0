export interface InputLocation {
  /** Path of the offending value, such as `conic.cones[2].alpha`. */
  field?: string;
  /** Line of the offending text, from 1. */
  line?: number;
}

/** Input that is refused. The message names the cause and is fit to show to the user; retrying cannot help. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly field?: string;
  readonly line?: number;

  constructor(reason: string, { field, line }: InputLocation = {}) {
    const place = [line === undefined ? '' : `line ${line}: `, field ? `${field}: ` : ''].join('');
    super(place + reason);
    this.field = field;
    this.line = line;
  }
}
