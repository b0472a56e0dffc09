/**
 * Work in three parts, because a worker on Redis may open no file. A thread here does all three. With Redis, `compute`
 * is the job, and the command gathers its input and keeps its result.
 */
export interface Step<Order, Input, Result, Answer> {
  /** The input of a job that `travels` must be plain data. */
  gather(order: Order, travels: boolean): Input;
  /** Pure. */
  compute(input: Input): Result;
  keep(order: Order, result: Result): Answer;
}
