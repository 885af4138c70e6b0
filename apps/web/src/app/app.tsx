import { Center, Loader } from '@mantine/core';
import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { Route, Switch, useLocation, useSearch } from 'wouter';
import { useFailure, useSession } from '../api/hooks.js';
import { hasStatus } from '../api/server.js';
import { ComparePage } from '../compare/page.js';
import { Page } from '../components/layout.js';
import { Boundary, Empty } from '../components/states.js';
import { DatasetPage } from '../datasets/dataset.js';
import { DatasetsPage } from '../datasets/list.js';
import { EditorPage } from '../editor/page.js';
import { JobPage } from '../jobs/job.js';
import { JobsPage } from '../jobs/list.js';
import { OverviewPage } from '../overview/overview.js';
import { NEW_PORTFOLIO, NEW_SCHEDULE } from '../routing/links.js';
import { ScheduleFormPage } from '../schedules/form.js';
import { SchedulesPage } from '../schedules/list.js';
import { RunPage } from '../schedules/run.js';
import { SchedulePage } from '../schedules/schedule.js';
import { SweepsPage } from '../sweeps/list.js';
import { PointPage } from '../sweeps/point.js';
import { SweepPage } from '../sweeps/sweep.js';
import { WorkersPage } from '../workers/list.js';
import { Frame } from './frame.js';
import { SignIn } from './sign-in.js';

function Pages(): ReactNode {
  const [path] = useLocation();
  const search = useSearch();
  return (
    <Boundary key={path}>
      <Switch>
        <Route path="/" component={OverviewPage} />
        <Route path={NEW_PORTFOLIO}>
          <EditorPage key={search} />
        </Route>
        <Route path="/compare" component={ComparePage} />
        <Route path="/jobs" component={JobsPage} />
        <Route path="/jobs/:id">{({ id }) => <JobPage id={id} />}</Route>
        <Route path="/sweeps" component={SweepsPage} />
        <Route path="/sweeps/:id">{({ id }) => <SweepPage id={id} />}</Route>
        <Route path="/sweeps/:id/points/:index">
          {({ id, index }) => <PointPage id={id} index={Number(index)} />}
        </Route>
        <Route path="/schedules" component={SchedulesPage} />
        <Route path={NEW_SCHEDULE}>
          <ScheduleFormPage />
        </Route>
        <Route path="/schedules/:id/edit">{({ id }) => <ScheduleFormPage id={id} />}</Route>
        <Route path="/schedules/:id/runs/:runId">
          {({ id, runId }) => <RunPage id={id} runId={runId} />}
        </Route>
        <Route path="/schedules/:id">{({ id }) => <SchedulePage id={id} />}</Route>
        <Route path="/datasets" component={DatasetsPage} />
        <Route path="/datasets/show" component={DatasetPage} />
        <Route path="/workers" component={WorkersPage} />
        <Route>
          <Page title="Not found" parent={{ title: 'Overview', href: '/' }}>
            <Empty title="There is no page at this address" icon={<Compass />} />
          </Page>
        </Route>
      </Switch>
    </Boundary>
  );
}

export function App(): ReactNode {
  const session = useSession();
  const failure = useFailure(session);
  const { data, isFetched } = session;

  if (!isFetched) {
    return (
      <Center h="100vh">
        <Loader role="status" aria-label="Loading" />
      </Center>
    );
  }
  if (hasStatus(failure, 401)) return <SignIn />;
  return (
    <Frame session={data} failure={failure}>
      {data && <Pages />}
    </Frame>
  );
}
