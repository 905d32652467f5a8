/** Calls `work` with something, and disposes of that when it ends. */
export async function withDisposal<Owner extends { dispose(): void }, Result>(
  owner: Owner,
  work: (owner: Owner) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(owner);
  } finally {
    owner.dispose();
  }
}
