import { VERSION } from '@coneyard/runtime';
import { Injectable, type INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { namedSchemas } from '../http/json-schemas.js';

/** The OpenAPI document, made from the routes' decorators when it is first asked for. */
@Injectable()
export class OpenApi {
  private app?: INestApplication;
  private cached?: Uint8Array;

  describe(app: INestApplication): void {
    this.app = app;
  }

  get text(): Uint8Array {
    return (this.cached ??= Buffer.from(JSON.stringify(this.document())));
  }

  private document(): object {
    if (!this.app) throw new Error('there is no application to describe');
    const base = new DocumentBuilder()
      .setOpenAPIVersion('3.1.0')
      .setTitle('Coneyard')
      .setVersion(VERSION)
      .setDescription('A batch-solve service for conic optimisation.')
      .addSecurity('key', { type: 'http', scheme: 'bearer', description: 'From `coneyard key create`.' })
      .addSecurityRequirements('key')
      .build();
    const components = { ...base.components, schemas: namedSchemas() };
    return SwaggerModule.createDocument(this.app, { ...base, components }, { autoTagControllers: false });
  }
}
