/** A fault in the user's data or parameters. Its message names the place and the cause; no stack trace is shown. */
export class InputError extends Error {
  override name = "InputError";
}
