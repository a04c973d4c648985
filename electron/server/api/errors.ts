import { UnreadableAudio } from '../../audio/file/reader';
import { messageOf, Refusal } from '../../contract/errors';

/** A failure, as OpenAI's clients expect it. */
export interface ApiError {
  status: number;
  body: { error: { message: string; type: string; param: string | null; code: string } };
}

const STATUSES: Record<Refusal['code'], number> = {
  invalid_value: 400,
  model_not_found: 404,
  timeout: 408,
  too_large: 413,
  busy: 429,
};
const CODES: Record<number, string> = {
  401: 'invalid_api_key',
  403: 'forbidden',
  404: 'unknown_url',
  405: 'method_not_allowed',
  426: 'upgrade_required',
  429: 'rate_limit_exceeded',
};

export function apiError(
  status: number,
  message: string,
  code = CODES[status] ?? 'server_error',
  param: string | null = null,
): ApiError {
  const type = status === 429 ? 'rate_limit_error' : status < 500 ? 'invalid_request_error' : 'server_error';
  return { status, body: { error: { message, type, param, code } } };
}

/** For anything thrown. */
export function apiErrorOf(error: unknown): ApiError {
  if (error instanceof Refusal) return apiError(STATUSES[error.code], error.message, error.code, error.param);
  if (error instanceof Error && error.cause instanceof UnreadableAudio)
    return apiError(400, error.message, 'invalid_value', 'file');
  return apiError(500, messageOf(error));
}
