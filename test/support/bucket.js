import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, request as httpRequest } from 'node:http';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import S3rver from '@20minutes/s3rver';

export const BUCKET = 'drawings';

export function replyWithS3Error(response, status, code) {
  response.writeHead(status, { 'content-type': 'application/xml' });
  response.end(`<?xml version="1.0"?><Error><Code>${code}</Code><Message>Made by the test</Message></Error>`);
}

/**
 * An S3 server on loopback, behind a relay. `env` has its address and made-up keys, and keeps the SDK away from the
 * user's files and from metadata services. A test may set `intercept(request, response)` and return true from it to
 * answer in the bucket's place.
 */
export async function startBucket(t) {
  const directory = mkdtempSync(join(tmpdir(), 'cadtile-bucket-'));
  const s3 = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory,
    configureBuckets: [{ name: BUCKET }],
  });
  const { port } = await s3.run();
  const bucket = { intercept: undefined };
  const relay = createServer(async (request, response) => {
    if (bucket.intercept?.(request, response)) return;
    const { method, url: path, headers } = request;
    // Like S3, and unlike s3rver, it does nothing with a request that breaks off.
    const body = await request.toArray().catch(() => undefined);
    if (!body) return;
    const onward = httpRequest({ host: '127.0.0.1', port, method, path, headers, agent: false }, (reply) => {
      pipeline(reply, response.writeHead(reply.statusCode, reply.headers), () => {});
    });
    onward.on('error', () => response.destroy()).end(Buffer.concat(body));
  });
  // Node would close an idle connection after five seconds, perhaps just as a client uses it again.
  relay.keepAliveTimeout = 0;
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  t.teardown(async () => {
    relay.close().closeAllConnections();
    s3.httpServer.closeAllConnections();
    await s3.close();
    rmSync(directory, { recursive: true, force: true });
  });
  bucket.env = {
    AWS_ENDPOINT_URL_S3: `http://127.0.0.1:${relay.address().port}`,
    AWS_ACCESS_KEY_ID: 'S3RVER',
    AWS_SECRET_ACCESS_KEY: 'S3RVER',
    AWS_SESSION_TOKEN: '',
    AWS_PROFILE: '',
    AWS_REGION: 'us-east-1',
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return bucket;
}
