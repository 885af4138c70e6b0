/** Whether a JSON document that was given as a problem or a job is a sweep instead. */
export function isSweep(document: object): boolean {
  return ['grid', 'points', 'accounts'].some((key) => key in document);
}
