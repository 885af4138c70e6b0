import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { PACKAGE_ROOT } from '@coneyard/runtime';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

const DASHBOARD = join(PACKAGE_ROOT, 'dist', 'web');
const SWAGGER_UI = dirname(createRequire(import.meta.url).resolve('swagger-ui-dist/package.json'));
const SWAGGER_FILES = ['swagger-ui.css', 'swagger-ui-bundle.js'];

/** The browser itself refuses to load anything from another site. */
const POLICY = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "base-uri 'self'",
  "frame-ancestors 'none'",
].join('; ');

const DOCS_PAGE = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Coneyard API</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="/docs/swagger-ui.css" />
  </head>
  <body>
    <div id="api"></div>
    <script src="/docs/swagger-ui-bundle.js"></script>
    <script src="/docs/start.js"></script>
  </body>
</html>
`;
// Without `validatorUrl: null`, Swagger UI shows a badge from its makers' site.
const DOCS_SCRIPT = `SwaggerUIBundle({ url: '/openapi.json', dom_id: '#api', validatorUrl: null });\n`;

function sendDashboard(
  { url, headers, params }: FastifyRequest,
  reply: FastifyReply,
): FastifyReply | undefined {
  const { '*': path } = params as { '*': string };
  if (url.startsWith('/v1')) return void reply.callNotFound();
  reply.header('content-security-policy', POLICY);
  // The build names each asset after its content.
  if (path.startsWith('assets/')) return reply.sendFile(path, { immutable: true, maxAge: '1y' });
  // Any other address that a browser opens is one of the dashboard's own pages.
  return reply.sendFile(path === '' || headers.accept?.includes('text/html') ? 'index.html' : path);
}

/** Serves the dashboard at / and the API's description at /docs. Neither holds data, so neither needs a key. */
export async function servePages(server: FastifyInstance): Promise<void> {
  await server.register(fastifyStatic, { root: DASHBOARD, serve: false, suppressWarning: true });
  for (const path of ['/docs', '/docs/']) {
    server.get(path, (_, reply) =>
      reply.header('content-security-policy', POLICY).type('text/html; charset=utf-8').send(DOCS_PAGE),
    );
  }
  server.get('/docs/start.js', (_, reply) => reply.type('text/javascript').send(DOCS_SCRIPT));
  for (const file of SWAGGER_FILES)
    server.get(`/docs/${file}`, (_, reply) => reply.sendFile(file, SWAGGER_UI));
  server.get('/*', sendDashboard);
}
