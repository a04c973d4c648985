import { messageOf } from '../contract/errors';
import type { Reply } from '../contract/messages';
import type { Engine } from '../engine';

/** Runs a command that came from outside the process. The engine checks it against its schema. */
export async function replyTo(engine: Engine, name: string, params: unknown): Promise<Reply> {
  try {
    return { result: (await engine.dispatch(name, params)) ?? null };
  } catch (error) {
    return { error: messageOf(error) };
  }
}
