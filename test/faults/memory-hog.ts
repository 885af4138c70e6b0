/** A CBF file of under 100 bytes, within every limit, whose one cone has this many entries. */
export function memoryHog(variables: number): string {
  return `VER\n3\nOBJSENSE\nMIN\nVAR\n${variables} 1\nQ ${variables}\nOBJACOORD\n1\n0 1\n`;
}
