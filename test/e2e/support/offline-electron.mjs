#!/usr/bin/env node
// Stands in for Electron's binary. It runs that in a network namespace with only loopback, and has strace
// note every socket. Playwright's two debugging ports are carried across through nsenter.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

const { OFFLINE_ELECTRON: electron, OFFLINE_TRACE: trace } = process.env;
// ONNX Runtime keeps quiet where it sees a build server's variables, or the one that the test's own process has set.
const KEPT = /^(EARMARK_|PULSE_|ALSA_|XDG_|(PATH|HOME|TMPDIR|LANG|DISPLAY|LD_LIBRARY_PATH)$)/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => KEPT.test(name)));
const mortal = ['setpriv', '--pdeathsig', 'KILL'];
const strace = [
  'strace',
  '-fqq',
  '--seccomp-bpf',
  '-e',
  'trace=socket,connect',
  '-e',
  'signal=none',
  '-o',
  trace,
];
// Inside, the user is root. The tests' flag against background traffic is left out, since users do not have it.
const flags = [
  ...process.argv.slice(2).filter((flag) => flag !== '--disable-background-networking'),
  '--no-sandbox',
];
const inside = ['sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];
const child = spawn('unshare', ['-rn', ...inside, ...mortal, ...strace, ...mortal, electron, ...flags], {
  env,
  stdio: ['ignore', 'inherit', 'pipe'],
});
child.on('exit', (code) => process.exit(code ?? 1));

async function carry(port) {
  const relay = `const s = net.connect(${port}, '127.0.0.1'); process.stdin.pipe(s).pipe(process.stdout)`;
  const enter = ['-t', String(child.pid), '-U', '-n', '--preserve-credentials'];
  const server = createServer((socket) => {
    const { stdin, stdout } = spawn('nsenter', [...enter, process.execPath, '-e', relay]);
    stdout.pipe(socket.on('error', () => {})).pipe(stdin.on('error', () => {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

for await (const line of createInterface(child.stderr)) {
  const port = /listening on ws:\/\/127\.0\.0\.1:(\d+)/.exec(line)?.[1];
  console.error(port ? line.replace(`:${port}`, `:${await carry(port)}`) : line);
}
