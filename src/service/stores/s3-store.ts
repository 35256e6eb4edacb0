import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { CompletedPart, PutObjectRequest } from '@aws-sdk/client-s3';
import { CadtileError } from '../../base/errors.js';
import { inParallel } from '../../base/in-parallel.js';
import { diskError } from './disk-errors.js';
import { guardBody } from './guarded-body.js';
import { createS3Client } from './s3-client.js';
import { isRefusal, isS3Error, s3Error } from './s3-errors.js';
import {
  checkKey,
  checkPrefix,
  DEFAULT_PAGE_SIZE,
  isKey,
  type Content,
  type KeyPage,
  type ListOptions,
  type Store,
  type StoredObject,
} from './store.js';

/** S3 wants 5 MiB or more in every part but the last. A part is held in memory, so that it can be sent again. */
const PART_BYTES = 8 * 2 ** 20;
const MAX_PARTS = 10_000;
const PARTS_AT_ONCE = 3;

type Address = Pick<PutObjectRequest, 'Bucket' | 'Key'>;

interface Source {
  readonly bytes: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

export class S3Store implements Store {
  readonly location: string;
  readonly #client = createS3Client();
  readonly #bucket: string;
  readonly #root: string;

  /** `root` is empty or ends in a slash. */
  constructor(bucket: string, root: string) {
    this.location = `s3://${bucket}/${root}`;
    this.#bucket = bucket;
    this.#root = root;
  }

  async put(key: string, content: Content, mediaType = 'application/octet-stream'): Promise<void> {
    const address = this.#addressOf(key);
    try {
      await withSource(content, async (source) => {
        if (source.bytes > PART_BYTES) return this.#putInParts(address, source, mediaType);
        await this.#client.putObject({ ...address, Body: await source.read(0, source.bytes), ContentType: mediaType });
      });
    } catch (error) {
      throw s3Error(error);
    }
  }

  /** Only S3's own word for it means missing: any other 404 is a lost bucket or a confused proxy. */
  async get(key: string): Promise<StoredObject | undefined> {
    try {
      const address = this.#addressOf(key);
      const { Body, ContentLength: bytes = 0, ETag } = await this.#client.getObject(address);
      const rest = async (from: number): Promise<Readable> =>
        from < bytes ? this.#getFrom(address, from, ETag) : Readable.from([]);
      return { bytes, body: guardBody(streamOf(Body), s3Error, rest) };
    } catch (error) {
      if (isS3Error(error, 'NoSuchKey')) return undefined;
      throw s3Error(error);
    }
  }

  async has(key: string): Promise<boolean> {
    try {
      await this.#client.headObject(this.#addressOf(key));
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw s3Error(error);
    }
    // A reply to HEAD has no body to tell a missing key from a missing bucket.
    const object = await this.get(key);
    object?.body.destroy();
    return object !== undefined;
  }

  /** A page of S3's has up to 1,000 keys. It may be short, or even empty, and still not be the last. */
  async list(prefix: string, { after, limit = DEFAULT_PAGE_SIZE }: ListOptions = {}): Promise<KeyPage> {
    const request = { Bucket: this.#bucket, Prefix: this.#root + checkPrefix(prefix) };
    const keysIn = ({ Contents = [] }: { Contents?: { Key?: string }[] }): string[] =>
      Contents.map(({ Key = '' }) => Key.slice(this.#root.length)).filter(isKey);
    if (limit < DEFAULT_PAGE_SIZE) {
      // The older call, since some servers fail to make the token that the newer one gives with a page that is cut.
      const few = { ...request, MaxKeys: limit, Marker: after ? this.#root + after : undefined };
      const page = await this.#client.listObjects(few).catch(rethrowAs(s3Error));
      if (!page.IsTruncated || keysIn(page).length === limit) return { keys: keysIn(page), more: !!page.IsTruncated };
    }
    const keys: string[] = [];
    let token: string | undefined;
    do {
      const page = await this.#client
        .listObjectsV2({
          ...request,
          ...(token ? { ContinuationToken: token } : { StartAfter: after ? this.#root + after : undefined }),
        })
        .catch(rethrowAs(s3Error));
      keys.push(...keysIn(page));
      token = page.IsTruncated ? page.NextContinuationToken : undefined;
    } while (token && keys.length < limit);
    return { keys: keys.slice(0, limit), more: keys.length > limit || token !== undefined };
  }

  async delete(key: string): Promise<void> {
    await this.#client.deleteObject(this.#addressOf(key)).catch((error: unknown) => {
      if (!isS3Error(error, 'NoSuchKey')) throw s3Error(error);
    });
  }

  #addressOf(key: string): Address {
    return { Bucket: this.#bucket, Key: this.#root + checkKey(key) };
  }

  async #getFrom(address: Address, from: number, version: string | undefined): Promise<Readable> {
    const { Body, ContentRange, ETag } = await this.#client.getObject({ ...address, Range: `bytes=${from}-` });
    if (ETag === version && ContentRange?.startsWith(`bytes ${from}-`)) return streamOf(Body);
    streamOf(Body).destroy();
    throw new CadtileError('unavailable', 'Storage is unavailable: a download from the bucket broke off');
  }

  async #putInParts(address: Address, source: Source, mediaType: string): Promise<void> {
    const { UploadId } = await this.#client.createMultipartUpload({ ...address, ContentType: mediaType });
    const upload = { ...address, UploadId };
    const partBytes = Math.max(PART_BYTES, Math.ceil(source.bytes / MAX_PARTS));
    const parts: CompletedPart[] = Array.from({ length: Math.ceil(source.bytes / partBytes) });
    try {
      await inParallel(parts.keys(), PARTS_AT_ONCE, async (index) => {
        const Body = await source.read(index * partBytes, Math.min((index + 1) * partBytes, source.bytes));
        const { ETag } = await this.#client.uploadPart({ ...upload, PartNumber: index + 1, Body });
        parts[index] = { PartNumber: index + 1, ETag };
      });
      await this.#client.completeMultipartUpload({ ...upload, MultipartUpload: { Parts: parts } });
    } catch (error) {
      await this.#client.abortMultipartUpload(upload).catch(() => {});
      throw error;
    }
  }
}

function streamOf(body: unknown): Readable {
  if (body instanceof Readable) return body;
  throw new Error('The reply has no body');
}

const rethrowAs =
  (explain: (error: unknown) => Error) =>
  (error: unknown): never => {
    throw explain(error);
  };

async function withSource(content: Content, use: (source: Source) => Promise<void>): Promise<void> {
  if (!('file' in content)) {
    return use({ bytes: content.length, read: async (start, end) => content.subarray(start, end) });
  }
  const file = await open(content.file).catch(rethrowAs(diskError));
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    const part = Buffer.allocUnsafe(end - start);
    for (let filled = 0; filled < part.length;) {
      const { bytesRead } = await file.read(part, filled, part.length - filled, start + filled);
      if (bytesRead === 0) throw new Error('The file shrank while it was being stored');
      filled += bytesRead;
    }
    return part;
  };
  try {
    const { size } = await file.stat();
    await use({ bytes: size, read: (start, end) => read(start, end).catch(rethrowAs(diskError)) });
  } finally {
    await file.close();
  }
}
