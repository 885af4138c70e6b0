# Prometheus alert rules. Every API replica reports the same gauges, hence the max over them.
groups:
  - name: coneyard-schedules
    rules:
      - alert: ConeyardScheduleNotSolved
        expr: |
          max by (namespace, project, schedule, outcome) (coneyard_schedule_last_outcome{outcome=~"unsolved|failed"}) == 1
          unless on (namespace, project, schedule) coneyard_schedule_paused == 1
        labels: { severity: critical }
        annotations:
          summary: 'The last run of schedule {{ $labels.schedule }} in {{ $labels.project }}: {{ $labels.outcome }}.'
      - alert: ConeyardSchedulePartlySolved
        expr: |
          max by (namespace, project, schedule) (coneyard_schedule_last_outcome{outcome="partial"}) == 1
          unless on (namespace, project, schedule) coneyard_schedule_paused == 1
        labels: { severity: warning }
        annotations:
          summary: 'The last run of schedule {{ $labels.schedule }} in {{ $labels.project }} left points unsolved.'
      - alert: ConeyardScheduleOverdue
        expr: time() - max by (namespace, project, schedule) (coneyard_schedule_next_due_timestamp_seconds) > 600
        labels: { severity: critical }
        annotations:
          summary: 'Schedule {{ $labels.schedule }} in {{ $labels.project }} was due over ten minutes ago, and has not run.'
      # Four days allow for a long weekend. This also catches a feed that has stopped setting off its schedule.
      - alert: ConeyardScheduleLongUnsolved
        expr: |
          time() - max by (namespace, project, schedule) (coneyard_schedule_last_solved_timestamp_seconds > 0) > 4 * 86400
          unless on (namespace, project, schedule) coneyard_schedule_paused == 1
          unless on (namespace, project, schedule) (
            coneyard_schedule_last_outcome{outcome=~"solved|partial"} == 1
            and on (namespace, project, schedule) coneyard_schedule_next_due_timestamp_seconds > time()
          )
        labels: { severity: warning }
        annotations:
          summary: 'Schedule {{ $labels.schedule }} in {{ $labels.project }} has solved no run for four days.'

  - name: coneyard-service
    rules:
      - alert: ConeyardApiAbsent
        expr: absent(coneyard_database_up)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No Coneyard API answers its scrapes, so no schedule may be running.
      - alert: ConeyardDatabaseDown
        expr: min by (namespace) (coneyard_database_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: A Coneyard API cannot reach Postgres.
      - alert: ConeyardNoWorkers
        expr: max by (namespace) (coneyard_backlog) > 0 and max by (namespace) (coneyard_workers) == 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: Work is queued, and no Coneyard worker is running.
      - alert: ConeyardWorkWaiting
        expr: max by (namespace) (coneyard_oldest_wait_seconds) > 3600
        labels: { severity: warning }
        annotations:
          summary: Work has waited over an hour for a Coneyard worker.
      - alert: ConeyardAttemptsCrashing
        expr: sum by (namespace) (increase(coneyard_crashed_attempts_total[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A solver thread has crashed in the last half hour.
      - alert: ConeyardWebhookGivenUp
        expr: sum by (namespace) (increase(coneyard_webhook_tries_total{result="failed"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: A webhook could not be delivered, and will not be tried again.
