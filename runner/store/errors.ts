/** Something about the store or the disk that the user can mend. No stack trace is shown. */
export class StoreError extends Error {
  override name = "StoreError";
}
