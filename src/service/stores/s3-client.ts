import { S3 } from '@aws-sdk/client-s3';

/** The SDK would wait for ever, and an outage would then be a hang instead of a 503. */
const TIMEOUTS = { connectionTimeout: 3000, socketTimeout: 10_000 };

/** The SDK finds the credentials, and retries throttling, 5xx replies and broken connections with back-off. */
export function createS3Client(): S3 {
  const { env } = process;
  // On Node 20 the SDK prints a paragraph about its future releases, in the middle of the structured log.
  env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined;
  const client = new S3({
    endpoint,
    // Given none, the SDK would ask the instance metadata service. S3 redirects a wrong guess.
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1',
    followRegionRedirects: true,
    forcePathStyle: env.AWS_S3_FORCE_PATH_STYLE ? env.AWS_S3_FORCE_PATH_STYLE === 'true' : endpoint !== undefined,
    // Many S3-compatible servers refuse the newer checksum headers. The signature covers each body's SHA-256 anyway.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: TIMEOUTS,
  });
  // The SDK lists at `/bucket/`, but some servers check the signature against `/bucket`. S3 takes either.
  client.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as { path: string };
      request.path = request.path.replace(/(?<=.)\/$/, '');
      return next(args);
    },
    { step: 'build' },
  );
  return client;
}
