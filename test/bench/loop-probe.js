// Preloaded into a server. On SIGUSR2 it prints the event loop's 99th-percentile delay in milliseconds, since it last
// did or since the server began to listen.
import { Server } from 'node:net';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';

if (isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  const { listen } = Server.prototype;
  Server.prototype.listen = function (...args) {
    delays.enable();
    return listen.apply(this, args);
  };
  process.on('SIGUSR2', () => {
    console.log(delays.percentile(99) / 1e6);
    delays.reset();
  });
}
