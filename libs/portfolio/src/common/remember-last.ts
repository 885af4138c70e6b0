/** Wraps `compute` so that it runs again only when an argument is not the very same as in the call before. */
export function rememberLast<Inputs extends unknown[], Output>(
  compute: (...inputs: Inputs) => Output,
): (...inputs: Inputs) => Output {
  let last: { inputs: Inputs; output: Output } | undefined;
  return (...inputs) => {
    if (!last || last.inputs.some((input, k) => !Object.is(input, inputs[k]))) {
      last = { inputs, output: compute(...inputs) };
    }
    return last.output;
  };
}
