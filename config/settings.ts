import { decimal, integer, listOf, matching, oneOf, text, yesOrNo, type Field } from './field.js';
import type { Machine } from './machine.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const RASTERIZERS = ['fast', 'canvas'] as const;
export type Rasterizer = (typeof RASTERIZERS)[number];

export interface Setting<T> extends Field<T> {
  readonly defaultFor: (machine: Machine) => T;
  /** The default, or how it follows from the machine. Empty if there is none. */
  readonly shownDefault: string;
}

function fixed<T>(value: NoInfer<T>, field: Field<T>): Setting<T> {
  return { ...field, shownDefault: String(value ?? ''), defaultFor: () => value };
}

function unset<T>(field: Field<T>): Setting<T | undefined> {
  return fixed<T | undefined>(undefined, field);
}

function sized(rule: string, size: (machine: Machine) => number, field: Field<number>): Setting<number> {
  return { ...field, shownDefault: rule, defaultFor: (machine) => Math.max(1, Math.floor(size(machine))) };
}

/** It may be several, one on each line. */
function secret(description: string): Setting<string | undefined> {
  const field = matching(description, /^[!-~]+(\r?\n[!-~]+)*$/, 'printable ASCII without spaces');
  return unset({ ...field, secret: true });
}

function withoutLastSlash(field: Field<string>): Field<string> {
  return { ...field, parse: (value) => field.parse(value)?.replace(/\/$/, '') };
}

const DAY = 86_400;
const MAX_WORKERS = 256;

const LISTENING = {
  host: fixed('127.0.0.1', matching('The address to listen on', /^[\w.:%-]+$/, 'a host name or an IP address')),
  port: fixed(8080, integer('The port to listen on; 0 takes any free one', 0, 65_535)),
  basePath: fixed(
    '',
    withoutLastSlash(matching('A path in front of every route', /^(\/[\w~-][\w.~-]*)*\/?$/, 'a path such as /cad')),
  ),
  publicUrl: unset(
    withoutLastSlash(
      matching(
        'The URL by which clients reach the root, base path included, if it is not the one that requests name',
        /^https?:\/\/([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?(\/[\w.~%-]+)*\/?$/,
        'a URL such as https://example.com/cad',
      ),
    ),
  ),
  trustProxy: fixed(
    [],
    listOf(
      matching(
        'A proxy whose X-Forwarded headers are believed',
        /^(true|false|loopback|linklocal|uniquelocal|[\da-fA-F]*[.:][\da-fA-F.:]+(\/\d{1,3})?)$/,
        'an address, a CIDR range, loopback, linklocal, uniquelocal, true (any) or false (none)',
      ),
    ),
  ),
  maxAgeSeconds: fixed(DAY, integer('How long browsers and proxies may keep a picture', 0)),
  stopDelaySeconds: fixed(0, decimal('How long to go on serving after SIGTERM, while /readyz fails', 0, DAY)),
  drainSeconds: fixed(20, decimal('How long requests under way then have to finish', 0, DAY)),
  logLevel: fixed<LogLevel>('info', oneOf('The least level that is logged; debug logs every request', LOG_LEVELS)),
};

const STORAGE = {
  data: fixed('cadtile-data', text('The folder for uploads and scene files, made on first use')),
  store: unset(text('Where uploads are kept, if not in the data folder: s3://bucket/prefix or a folder')),
  sample: unset(
    yesOrNo('Show a sample while there is nothing else; by default only without a token, a JWT key or a store'),
  ),
  refreshSeconds: fixed(
    5,
    decimal('How long a change in a served folder, or a delete on another replica, may go unseen', 0.05, DAY),
  ),
  sceneFilesMb: fixed(10_240, decimal('Disk for scene files; 0 keeps none', 0)),
  transitMb: fixed(4096, decimal('Disk for uploads under way, and for exports that wait for slow readers', 0)),
  shareScenes: fixed(true, yesOrNo('Keep scene files in the store too, so that other replicas need not parse')),
};

const READING = {
  fonts: fixed([], listOf(text('A folder of TrueType, OpenType or SHX fonts'))),
  support: fixed([], listOf(text('A folder of plot style tables, hatch patterns and other support files'))),
  codePage: unset(
    matching(
      'The code page of DXF and DWG files, where their headers name the wrong one',
      /^[\w-]+$/,
      'a code page such as 1251, gbk or utf-8',
    ),
  ),
  w2dPreload: unset(text('The file with the table that compressed classic DWF needs')),
  maxPrimitives: fixed(25_000_000, integer('The most primitives in a drawing, each block counted once', 1)),
};

const CAPACITY = {
  rasterizer: fixed<Rasterizer>(
    'fast',
    oneOf(
      'What paints tiles and thumbnails; with canvas, Skia paints the fills, lettering and wide lines',
      RASTERIZERS,
    ),
  ),
  workers: sized(
    'one for each CPU, at most 16',
    (m) => Math.min(16, m.cpus),
    integer('Render workers', 1, MAX_WORKERS),
  ),
  warmUpSeconds: fixed(
    5,
    decimal('How long a new server paints tiles for itself while idle, to have its code compiled', 0, 60),
  ),
  parseWorkers: sized(
    'one for every 2 GB of memory, at most 4 or the CPUs',
    (m) => Math.min(4, m.cpus, m.memoryMb / 2048),
    integer('Drawings that are parsed at once', 1, MAX_WORKERS),
  ),
  exportWorkers: sized(
    'one for every 2 CPUs, at most 4',
    (m) => Math.min(4, m.cpus / 2),
    integer('Exports that are written at once', 1, MAX_WORKERS),
  ),
  cacheMb: sized(
    '1/16 of memory, at most 256',
    (m) => Math.min(256, m.memoryMb / 16),
    decimal('Memory for the tile cache; 0 turns it off', 0),
  ),
  memoryMb: sized(
    '3/4 of memory',
    (m) => 0.75 * m.memoryMb,
    decimal('Memory for the tile cache, scenes and running work together; work that would pass it waits', 0),
  ),
  sceneMb: sized('1/3 of memory', (m) => m.memoryMb / 3, decimal('Memory for the scenes of open drawings', 0)),
  parseMb: sized(
    '1/2 of memory, at most 8192',
    (m) => Math.min(8192, m.memoryMb / 2),
    integer('Memory for one parse: the most heap, and the most scene', 16),
  ),
};

const LIMITS = {
  queue: fixed(512, integer('Pictures that may wait for a render worker', 0)),
  maxUploadMb: sized(
    '1/4 of memory, at most 1024',
    (m) => Math.min(1024, m.memoryMb / 4),
    decimal('The largest upload', 0, 2047),
  ),
  maxUploads: fixed(32, integer('Uploads that may be under way at once', 1)),
  spaceQuotaMb: unset(decimal("The most that a space's originals may take, unless its JWT has a quota", 0)),
  maxMegapixels: sized(
    'one for every 32 MB of memory, at most 70',
    (m) => Math.min(70, m.memoryMb / 32),
    decimal('The largest picture', 0),
  ),
  renderSeconds: fixed(30, decimal('The deadline for one picture', 0.001, DAY)),
  parseSeconds: fixed(300, decimal('The deadline for parsing one drawing', 0.001, DAY)),
  exportSeconds: fixed(300, decimal('The deadline for writing one export', 0.001, DAY)),
  uploadSeconds: fixed(1800, decimal('The deadline for receiving one upload', 0.001, DAY)),
  requestsPerMinute: fixed(0, integer('Requests from one address; 0 for no limit', 0)),
  uploadsPerMinute: fixed(600, integer('Uploads from one address; 0 for no limit', 0)),
};

const ACCESS = {
  readToken: secret('A bearer token that reading needs'),
  writeToken: secret('A bearer token that uploading and deleting need; it may read too'),
  metricsToken: secret('A bearer token for /metrics alone'),
  signingKey: secret('The key of signed URLs, if not the read token; of several, the first signs'),
  jwtKey: unset({
    ...matching(
      'What verifies JWTs, which give spaces',
      /\S/,
      'an HS256 secret or a PEM public key, each on a new line',
    ),
    secret: true,
  }),
  jwtIssuer: unset(text('The "iss" that a JWT must have')),
  jwtAudience: unset(text('The "aud" that a JWT must have')),
  openWrites: fixed(false, yesOrNo('Without a write token, let whoever may read upload and delete too')),
  allowedHosts: fixed(
    [],
    listOf(
      matching(
        'A name besides localhost that a server on loopback answers to',
        /^(\*|[\w.-]+)$/,
        'a host name without a port, or *',
      ),
    ),
  ),
  cors: fixed(
    [],
    listOf(
      withoutLastSlash(
        matching(
          'An origin whose pages may call the server',
          /^(\*|[a-z][a-z\d+.-]*:\/\/[^/\s*]+\/?)$/,
          'an origin such as https://example.com, or *',
        ),
      ),
    ),
  ),
};

/** Under the headings of the settings reference. */
export const SETTING_GROUPS = {
  Listening: LISTENING,
  Storage: STORAGE,
  'Reading drawings': READING,
  Capacity: CAPACITY,
  Limits: LIMITS,
  Access: ACCESS,
};

export const SETTINGS = { ...LISTENING, ...STORAGE, ...READING, ...CAPACITY, ...LIMITS, ...ACCESS };

export type SettingName = keyof typeof SETTINGS;
export type Settings = { readonly [Name in SettingName]: ReturnType<(typeof SETTINGS)[Name]['defaultFor']> };

export const SETTING_NAMES = Object.keys(SETTINGS) as readonly SettingName[];
/** Those that change what is made of a file. */
export const READING_SETTINGS = Object.keys(READING) as readonly SettingName[];

const wordsOf = (name: string): string[] => name.split(/(?=[A-Z])/);

export const flagOf = (name: string): string => `--${wordsOf(name).join('-').toLowerCase()}`;
export const variableOf = (name: string): string => `CADTILE_${wordsOf(name).join('_').toUpperCase()}`;
