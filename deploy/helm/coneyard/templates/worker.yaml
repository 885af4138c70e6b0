{{- /* A solve may overrun its time limit by a tenth before it is cut off. */ -}}
{{- $longestSolve := .Values.settings.CONEYARD_MAX_SOLVE_SECONDS | default 21600 | float64 | mulf 1.1 | addf 60 | minf 1209600 | int -}}
{{- $grace := .Values.worker.graceSeconds | default (ternary $longestSolve 60 .Values.keda.enabled) | int -}}
{{- $env := dict "CONEYARD_PROBE_PORT" 8081 "CONEYARD_GRACE_SECONDS" $grace -}}
{{- $worker := dict "root" . "component" "worker" "port" 8081 "env" $env -}}
{{- $size := dict "cpu" (toString .Values.worker.cpus) "memory" .Values.worker.memory -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "coneyard.metadata" $worker | nindent 2 }}
spec:
  {{- if not .Values.keda.enabled }}
  replicas: {{ .Values.worker.replicas }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "coneyard.selector" $worker | nindent 6 }}
  template:
    metadata:
      {{- include "coneyard.podMetadata" $worker | nindent 6 }}
    spec:
      {{- include "coneyard.pod" $worker | nindent 6 }}
      # Leaves time to hand the work back after the worker's own grace period.
      terminationGracePeriodSeconds: {{ add $grace 15 }}
      containers:
        - args: [worker]
          {{- include "coneyard.container" $worker | nindent 10 }}
          {{- include "coneyard.probes" . | nindent 10 }}
          ports:
            - { name: http, containerPort: {{ $worker.port }} }
          resources:
            {{- dict "requests" $size "limits" $size | toYaml | nindent 12 }}
