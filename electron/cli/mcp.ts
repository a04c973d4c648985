import { join } from 'node:path';
import type { Command } from 'commander';
import type * as Mcp from '../mcp';
import { homeFolder } from '../store/home';
import { tell } from './output';
import { DIST_FOLDER } from './session';

function serve(): Promise<void> {
  // It is a bundle of its own, so that no other command has to read the SDK.
  const { serveMcp } = require(join(DIST_FOLDER, 'mcp.js')) as typeof Mcp;
  return serveMcp(homeFolder(), ({ message }) => tell(`A message was passed over: ${message.slice(0, 200)}`));
}

export function register(program: Command): void {
  program
    .command('mcp')
    .description(
      'let an assistant search and read the meetings, as an MCP server on standard input and output',
    )
    .action(serve);
}
