/** For a look at the file system whose failure, for whatever reason, only means that there is nothing to see. */
export function attempt<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
