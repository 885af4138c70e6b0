import type { Config, Logger } from '@coneyard/runtime';
import type { Store } from '@coneyard/store';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { refuseStrangers } from './access/origin.js';
import { AppModule } from './app.module.js';
import { HttpProblem, sendProblem } from './http/problem.js';
import { SendingAdapter } from './http/send.js';
import { ApiMetrics } from './monitoring/metrics.js';
import { OpenApi } from './system/openapi.js';
import { servePages } from './system/pages.js';

/** For a request to arrive in full: the largest body at a few megabits a second. */
const REQUEST_TIMEOUT_MS = 15 * 60_000;
const LONGEST_PATH_PARAMETER = 1000;

/** The application with every route and hook in place, not yet listening. */
export async function createApp(
  config: Config,
  logger: Logger,
  store: Store,
): Promise<NestFastifyApplication> {
  const adapter = new SendingAdapter({
    skipMiddie: true,
    multipart: false,
    requestTimeout: REQUEST_TIMEOUT_MS,
    // A request that arrives on an open connection during a shutdown is still served.
    return503OnClosing: false,
    routerOptions: { maxParamLength: LONGEST_PATH_PARAMETER },
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, new HttpProblem(400, error.message)),
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.using(config, logger, store),
    adapter,
    {
      logger: false,
      bodyParser: false,
      abortOnError: false,
    },
  );
  app.get(OpenApi).describe(app);

  const metrics = app.get(ApiMetrics);
  const server = adapter.getInstance();
  server.decorateRequest('caller');
  // Hooks, since they also cover the dashboard's files, which are not Nest's routes.
  server.addHook('onRequest', async (request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
    refuseStrangers(config.auth, request.headers);
  });
  server.addHook('onResponse', (request, reply, done) => {
    metrics.answered(request, reply);
    // The route rather than the address, which may hold anything that a user typed.
    const { method, routeOptions, caller } = request;
    logger.debug(
      { method, route: routeOptions.url, status: reply.statusCode, project: caller?.project },
      'request',
    );
    done();
  });
  // A body is left unread until a handler's `@Upload()` asks for it.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _body, done) => done(null));
  await servePages(server);
  return app;
}
