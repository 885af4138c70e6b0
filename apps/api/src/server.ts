import type { Config, Logger } from '@coneyard/runtime';
import type { Store } from '@coneyard/store';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { Gate } from './access/gate.js';
import { AppModule } from './app.module.js';
import { HttpProblem, ProblemFilter, sendProblem } from './http/problem.js';
import { acceptUploads } from './http/upload.js';
import { ApiMetrics } from './system/metrics.js';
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
  const adapter = new FastifyAdapter({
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
  app.useGlobalFilters(new ProblemFilter(logger));

  const [gate, metrics, openApi] = [app.get(Gate), app.get(ApiMetrics), app.get(OpenApi)];
  const server = adapter.getInstance();
  server.decorateRequest('caller');
  server.addHook('onRoute', (route) => openApi.note(route));
  server.addHook('onRequest', (request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
    return gate.admit(request);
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
  acceptUploads(server, config);
  await servePages(server);
  return app;
}
