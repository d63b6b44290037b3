/** The package has no types. These are the parts that we use. */
declare module "jstat" {
  const jStat: {
    beta: { inv(probability: number, alpha: number, beta: number): number };
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
    mean(values: number[]): number;
    /** With `true`, of a sample. */
    variance(values: number[], sample: true): number;
  };
  export default jStat;
}
