/** A Redis server of one's own on loopback, which keeps nothing on disk. */
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { createServer } = require('node:net');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

exports.startRedis = async () => {
  const port = await freePort();
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '']);
  const ended = once(server, 'close');
  let log = '';
  await new Promise((ready, fail) => {
    server.stdout.on('data', (text) => (log += text).includes('Ready to accept') && ready());
    ended.then(() => fail(new Error(`redis-server did not start:\n${log}`)), fail);
  });
  return {
    url: `redis://127.0.0.1:${port}`,
    ask: (...words) => String(execFileSync('redis-cli', ['-p', port, ...words])).trim(),
    stop: () => (server.kill(), ended),
  };
};
