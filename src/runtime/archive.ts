/**
 * What a run shows its state to. One that saves reads what it is shown, and one that restores overwrites it, so a stepper lists
 * its state once. Names and layouts are part of the stored format of a checkpoint.
 */
export interface Archive {
  /** The number of steps that the state is from. */
  readonly step: number;
  /** Some arrays, which are stored end to end. */
  values(name: string, arrays: readonly Float64Array[]): void;
  /** The numbers to go on with: those given, or those that were stored. */
  numbers(name: string, given: readonly number[]): number[];
}
