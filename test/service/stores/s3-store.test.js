import { createHash } from 'node:crypto';
import t from 'tap';
import { openStore } from '#src/service/stores/open-store.js';
import { readObject } from '#src/service/stores/store.js';
import { BUCKET, replyWithS3Error, startBucket } from '#support/bucket.js';

const bucket = await startBucket(t);
t.beforeEach(() => {
  Object.assign(process.env, bucket.env);
  bucket.intercept = undefined;
});

const open = () => openStore(`s3://${BUCKET}`);
const unavailable = (message) => ({ code: 'unavailable', message });
const LARGE = Buffer.alloc(9 * 2 ** 20, 7);

/** Answers the requests that `matches` picks, once their bodies have come. */
function answer(matches, reply) {
  bucket.intercept = (request, response) => matches(request) && request.resume().on('end', () => reply(response));
}

t.test('throttling and broken connections are retried', async (t) => {
  const store = await open();
  const faults = [(response) => replyWithS3Error(response, 503, 'SlowDown'), (response) => response.destroy()];
  answer(
    () => faults.length > 0,
    (response) => faults.pop()(response),
  );
  await store.put('retried', Buffer.from('kept'));
  t.equal(faults.length, 0);
  t.equal(String(await readObject(store, 'retried')), 'kept');
});

t.test('nothing but NoSuchKey means missing', async (t) => {
  process.env.AWS_MAX_ATTEMPTS = '1';
  t.teardown(() => delete process.env.AWS_MAX_ATTEMPTS);
  const store = await open();
  const replies = [
    [/the bucket does not exist/, (response) => replyWithS3Error(response, 404, 'NoSuchBucket')],
    [/HTTP 404/, (response) => response.writeHead(404).end('<html><body>No such backend</body></html>')],
    [/access to the bucket is denied/, (response) => replyWithS3Error(response, 403, 'AccessDenied')],
    [/HTTP 500/, (response) => replyWithS3Error(response, 500, 'InternalError')],
    [/cannot be reached/, (response) => response.destroy()],
  ];
  for (const [message, reply] of replies) {
    answer(() => true, reply);
    for (const method of ['get', 'has', 'list', 'delete']) await t.rejects(store[method]('key'), unavailable(message));
  }
});

t.test('a key that the bucket does not know is named as the cause', async (t) => {
  process.env.AWS_ACCESS_KEY_ID = 'MADE-UP';
  await t.rejects((await open()).get('key'), unavailable(/refused the credentials/));
});

t.test('a download that is cut short fails', async (t) => {
  answer(
    () => true,
    (response) => response.writeHead(200, { 'content-length': 100 }).write('half', () => response.destroy()),
  );
  await t.rejects(readObject(await open(), 'key'), unavailable(/the bucket/));
});

t.test('one that breaks off is taken up where it was, unless the object has changed', async (t) => {
  const store = await open();
  await store.put('resumed', Buffer.from('half and half'));
  const download = async (etag) => {
    let cut;
    answer(
      ({ headers }) => !headers.range,
      (response) => (cut = response.writeHead(200, { 'content-length': 13, etag })).write('half'),
    );
    let text = '';
    for await (const chunk of (await store.get('resumed')).body) {
      text += chunk;
      cut.destroy();
    }
    return text;
  };
  t.equal(await download(`"${createHash('md5').update('half and half').digest('hex')}"`), 'half and half');
  await t.rejects(download('"older"'), unavailable(/broke off/));
});

t.test('short and empty pages are followed to the end', async (t) => {
  const pages = { first: [['a'], 'second'], second: [[], 'third'], third: [['b/', 'c']] };
  bucket.intercept = (request, response) => {
    const [keys, next] = pages[new URLSearchParams(request.url.split('?')[1]).get('continuation-token') ?? 'first'];
    const contents = keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join('');
    const token = next ? `<NextContinuationToken>${next}</NextContinuationToken>` : '';
    return response.end(`<ListBucketResult><IsTruncated>${!!next}</IsTruncated>${contents}${token}</ListBucketResult>`);
  };
  t.same(await (await open()).list(''), { keys: ['a', 'c'], more: false });
});

t.test('a multipart upload that fails is aborted, and leaves no object', async (t) => {
  const failures = {
    'a refused part': [({ url }) => url.includes('partNumber=2'), 403, 'AccessDenied'],
    'an error inside a 200': [({ method, url }) => method === 'POST' && url.includes('uploadId'), 200, 'InternalError'],
  };
  for (const [name, [matches, status, code]] of Object.entries(failures)) {
    const store = await open();
    let aborted = false;
    answer(
      (request) => {
        aborted ||= request.method === 'DELETE' && request.url.includes('uploadId');
        return matches(request);
      },
      (response) => replyWithS3Error(response, status, code),
    );
    await t.rejects(store.put('unfinished', LARGE), unavailable(/the bucket/), name);
    t.ok(aborted);
    t.equal(await store.has('unfinished'), false);
  }
});

t.test("a pod's credentials are fetched and used", async (t) => {
  const endpoint = bucket.env.AWS_ENDPOINT_URL_S3;
  const tokenFile = `${t.testdir({ token: 'made-up-token' })}/token`;
  const keys = { AccessKeyId: 'S3RVER', SecretAccessKey: 'S3RVER', Expiration: '2999-01-01T00:00:00Z' };
  const asXml = Object.entries({ ...keys, SessionToken: 'session' }).map(
    ([name, value]) => `<${name}>${value}</${name}>`,
  );
  const sources = {
    'web identity': [
      {
        AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile,
        AWS_ROLE_ARN: 'arn:aws:iam::1:role/r',
        AWS_ENDPOINT_URL_STS: `${endpoint}/keys`,
      },
      `<R><AssumeRoleWithWebIdentityResult><Credentials>${asXml.join('')}</Credentials></AssumeRoleWithWebIdentityResult></R>`,
    ],
    container: [
      { AWS_CONTAINER_CREDENTIALS_FULL_URI: `${endpoint}/keys`, AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE: tokenFile },
      JSON.stringify({ ...keys, Token: 'session' }),
    ],
  };
  for (const [name, [env, reply]] of Object.entries(sources)) {
    Object.assign(process.env, env, { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '' });
    let sentToken;
    answer(
      ({ url, headers }) => {
        sentToken = headers['x-amz-security-token'];
        return url.startsWith('/keys');
      },
      (response) => response.end(reply),
    );
    await (await open()).put('from-a-pod', Buffer.from(name));
    t.equal(sentToken, 'session', name);
    for (const variable of Object.keys(env)) delete process.env[variable];
  }
});
