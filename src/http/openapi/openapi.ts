import type { JsonSchema } from '../../options/fields.js';
import { VERSION } from '../../service/version.js';
import type { Access } from '../access/gate.js';
import type { AnyRoute } from '../route.js';
import { NAMED_SCHEMAS, PROBLEM, jsonReply } from './schemas.js';

export const ACCESS_WORDS: Readonly<Record<Access, string>> = {
  public: 'Needs no token.',
  read: 'Needs the read token, if one is set.',
  metrics: 'Needs the metrics token or the read token, if one is set.',
  document: 'Needs the read token, if one is set, or a signature.',
  view: 'Needs the read token, if one is set, or a signed id.',
  drawing: 'Needs the read token, if one is set, or a signed id that is not view-only.',
  markup: 'Needs the markup scope, or the write token if one is set.',
  write: 'Needs the write token, if one is set.',
};

export interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required?: boolean;
  readonly description: string;
  readonly schema: JsonSchema;
}

export const documented = (routes: readonly AnyRoute[]): AnyRoute[] =>
  routes.filter(({ openApi }) => openApi !== false);

export const pathOf = ({ url }: AnyRoute): string => url.replace(/:(\w+)/g, '{$1}').replace('*', '{path}');

export function parametersOf({ params = {}, query = {}, required = [], openApi }: AnyRoute): Parameter[] {
  const declared = Object.entries({ path: params, query }).flatMap(([place, fields]) =>
    Object.entries(fields).map(([name, { description: meaning, shownDefault, schema }]) => {
      const description = shownDefault ? `${meaning} (default: ${shownDefault})` : meaning;
      return { name, in: place, required: place === 'path' || required.includes(name), description, schema };
    }),
  );
  return [...declared, ...(((openApi || {}).parameters as Parameter[] | undefined) ?? [])];
}

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** `GET …/sheets/:index/tiles/:z/:x/:y.:format` is `getSheetTile`. A route's `openApi` may give another. */
function nameOf({ method, url }: AnyRoute): string {
  const path = url.replace(/^\/v1(\/drawings\/:id(?=\/sheets\/))?/, '').replace(/s(?=\/[:*])/g, '');
  const words = path.replace(/:\w+/g, '').match(/[a-z\d]+/gi) ?? ['root'];
  return method.toLowerCase() + words.map(capitalized).join('');
}

/** Of routes with one name, those with more parameters add them. */
function operationIdOf(route: AnyRoute, names: ReadonlyMap<AnyRoute, string>): string {
  const namesakes = [...names.keys()].filter((other) => names.get(other) === names.get(route));
  const [plainest] = namesakes.sort((a, b) => a.url.length - b.url.length);
  const more = Object.keys(route.params ?? {}).filter((name) => !plainest.params?.[name]);
  return nameOf(route) + (route === plainest ? '' : `By${more.map(capitalized).join('')}`);
}

function operationOf(route: AnyRoute, operationId: string): JsonSchema {
  const { summary, access, gives = [], openApi } = route;
  const success = Array.isArray(gives)
    ? { description: summary, content: Object.fromEntries(gives.map((type) => [type, {}])) }
    : jsonReply(summary, gives as JsonSchema);
  const failure = { description: 'What went wrong', content: { 'application/problem+json': { schema: PROBLEM } } };
  const { responses = { 200: success }, ...rest } = openApi || {};
  return {
    operationId,
    summary,
    description: ACCESS_WORDS[access],
    security: access === 'public' ? [] : [{ bearer: [] }, {}],
    ...rest,
    parameters: parametersOf(route),
    responses: { ...(responses as JsonSchema), default: failure },
  };
}

export function openApiOf(routes: readonly AnyRoute[], rootPath: string): JsonSchema {
  const paths: Record<string, Record<string, JsonSchema>> = {};
  const names = new Map(documented(routes).map((route) => [route, nameOf(route)]));
  for (const route of names.keys())
    (paths[pathOf(route)] ??= {})[route.method.toLowerCase()] = operationOf(route, operationIdOf(route, names));
  return {
    openapi: '3.1.0',
    info: { title: 'cadtile', version: VERSION, description: 'Tiles, pictures and exports of CAD drawings' },
    servers: [{ url: rootPath || '/' }],
    paths,
    components: { schemas: NAMED_SCHEMAS, securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
  };
}
