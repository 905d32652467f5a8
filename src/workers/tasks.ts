import type { Case } from "../case/types/case.js";
import type { Task } from "./messages.js";

/** Does a task on this thread. */
export async function perform(task: Task, input: unknown, options: object): Promise<object> {
  if (task === "converge") return (await import("../case/converge.js")).converge(input as Case, options);
  if (task === "estimate") return (await import("../case/estimate.js")).estimate(input as Case, options);
  return (await import("../case/solve.js")).solve(input as Case, options);
}
