// The yardstick for cache hits: Fastify sending one file's bytes, and nothing else.
import { readFileSync } from 'node:fs';
import fastify from 'fastify';

const bytes = readFileSync(process.argv[2]);
const app = fastify().get('/tile.png', (_request, reply) => void reply.type('image/png').send(bytes));
console.log(`${await app.listen({ host: '127.0.0.1', port: 0 })}/tile.png`);
