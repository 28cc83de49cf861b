/** The caller's input is at fault. The message names the cause; the command exits 2 and writes nothing. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
