import { namedValuesSchema, solutionSchema, sweepRowSchema, type SweepRow } from '@coneyard/models';
import { Controller, Query, type StreamableFile } from '@nestjs/common';
import { ApiParam, ApiTags } from '@nestjs/swagger';
import { fromRequest, Route } from '../http/route.js';
import { parseId } from '../http/validation.js';
import { namedValuesQuery, problemQuery, type NamedValuesQuery, type ProblemQuery } from '../work/queries.js';
import { PROBLEM_CONTENT } from '../work/replies.js';
import { PointsService, type PointAddress } from './points.service.js';

const Address = fromRequest((request): PointAddress => {
  const { id, index } = request.params as { id: string; index: string };
  return {
    project: request.caller.project,
    id: parseId(id),
    index: /^\d+$/.test(index) ? Number(index) : NaN,
  };
});

@ApiTags('sweeps')
@ApiParam({ name: 'index', type: 'integer' })
@ApiParam({ name: 'id', type: 'string' })
@Controller('v1/sweeps/:id/points/:index')
export class PointsController {
  constructor(private readonly points: PointsService) {}

  @Route('GET', '', { id: 'getPoint', summary: "Get a point's outcome", reply: sweepRowSchema })
  get(@Address() address: PointAddress): Promise<SweepRow> {
    return this.points.row(address);
  }

  @Route('GET', 'solution', {
    id: 'getPointSolution',
    summary: "Get a point's Result",
    reply: solutionSchema,
  })
  solution(@Address() address: PointAddress): Promise<StreamableFile> {
    return this.points.solution(address);
  }

  @Route('GET', 'problem', {
    id: 'getPointProblem',
    summary: "Get a point's Problem",
    query: problemQuery,
    reply: PROBLEM_CONTENT,
  })
  problem(@Address() address: PointAddress, @Query() query: ProblemQuery): Promise<StreamableFile> {
    return this.points.problem(address, query);
  }

  @Route('GET', 'variables', {
    id: 'getPointVariables',
    summary: "Get a point's variables by name, with values and duals",
    query: namedValuesQuery,
    reply: namedValuesSchema,
  })
  variables(@Address() address: PointAddress, @Query() query: NamedValuesQuery): Promise<StreamableFile> {
    return this.points.namedValues(address, { ...query, part: 'variables' });
  }

  @Route('GET', 'constraints', {
    id: 'getPointConstraints',
    summary: "Get a point's linear constraints by name, with values and duals",
    query: namedValuesQuery,
    reply: namedValuesSchema,
  })
  constraints(@Address() address: PointAddress, @Query() query: NamedValuesQuery): Promise<StreamableFile> {
    return this.points.namedValues(address, { ...query, part: 'constraints' });
  }
}
