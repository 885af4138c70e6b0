image:
  # Build the Dockerfile and push it to a registry of your own. Required.
  repository: ''
  # Default: the chart's appVersion.
  tag: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# A Secret that you create, with the key DATABASE_URL and, for a queue in Redis, REDIS_URL.
secretName: coneyard

# CONEYARD_* variables for every process, such as CONEYARD_RETENTION_DAYS: 90.
settings: {}

# Added to every pod, for example to mount a database's CA certificate.
volumes: []
volumeMounts: []

api:
  replicas: 2
  maxUnavailable: 1
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { memory: 4Gi }
  service:
    type: ClusterIP
    port: 80
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

worker:
  # Not used when KEDA sets the count.
  replicas: 2
  maxUnavailable: 25%
  # The CPU request and limit. A worker starts one solver thread for each.
  cpus: 2
  # The memory request and limit. A worker reads it, and takes no more work than fits.
  memory: 4Gi
  # How long a worker that is told to stop goes on solving, before it hands the work back. It leaves as soon as its
  # work has ended. Default: 60, but with KEDA the longest solve allowed, since scaling down may pick a busy worker.
  graceSeconds: null
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

migration:
  deadlineSeconds: 900
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 512Mi }
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

# Scales the workers on the backlog in Postgres. Needs KEDA in the cluster.
keda:
  enabled: false
  minReplicas: 0
  maxReplicas: 20
  pollingSeconds: 10
  # How long the backlog stays low before workers are removed.
  cooldownSeconds: 300
  # The key of the Secret that KEDA connects with. KEDA runs in another namespace, so give the host in full.
  secretKey: DATABASE_URL
  # The Postgres schema of the tables, unless KEDA's connection finds them by its search path.
  schema: ''

# Installs files/alerts.yaml as a PrometheusRule. Needs the Prometheus Operator in the cluster.
alerts:
  enabled: false
  # The labels that your Prometheus selects its rules by.
  labels: {}

ingress:
  enabled: false
  className: ''
  host: ''
  tlsSecretName: ''
  # Allow bodies of CONEYARD_MAX_BODY_BYTES, and replies that take 300 seconds.
  annotations: {}
