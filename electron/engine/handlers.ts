import {
  commandSchemas,
  type CommandName,
  type CommandParams,
  type CommandResults,
} from '../contract/commands';

export type Handlers = {
  [Name in CommandName]: (
    params: CommandParams<Name>,
  ) => CommandResults[Name] | Promise<CommandResults[Name]>;
};

/** Runs a command that came from outside the process, after checking it against its schema. */
export async function dispatch(handlers: Handlers, name: string, params: unknown): Promise<unknown> {
  if (!Object.hasOwn(commandSchemas, name)) throw new Error(`There is no command "${name.slice(0, 100)}".`);
  const parsed = commandSchemas[name as CommandName].safeParse(params);
  if (!parsed.success) {
    const { path, message } = parsed.error.issues[0]!;
    throw new Error(`The command ${name} got a wrong ${path.join('.') || 'argument'}. ${message}.`);
  }
  return handlers[name as CommandName](parsed.data as never);
}
