/** The words of anything thrown, for a person to read. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A request that Earmark will not serve as it stands. `param` names the field at fault. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code: 'invalid_value' | 'model_not_found' | 'too_large' | 'timeout' | 'busy' = 'invalid_value',
    readonly param: string | null = null,
  ) {
    super(message);
  }
}
