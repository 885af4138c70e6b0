{{- $api := dict "root" . "component" "api" "port" 8080 "env" (dict "CONEYARD_PORT" 8080) -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "coneyard.metadata" $api | nindent 2 }}
spec:
  replicas: {{ .Values.api.replicas }}
  selector:
    matchLabels:
      {{- include "coneyard.selector" $api | nindent 6 }}
  template:
    metadata:
      {{- include "coneyard.podMetadata" $api | nindent 6 }}
    spec:
      {{- include "coneyard.pod" $api | nindent 6 }}
      terminationGracePeriodSeconds: 40
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "coneyard.selector" $api | nindent 14 }}
      containers:
        - args: [api]
          {{- include "coneyard.container" $api | nindent 10 }}
          {{- include "coneyard.probes" . | nindent 10 }}
          ports:
            - { name: http, containerPort: {{ $api.port }} }
          lifecycle:
            # Requests keep arriving until every proxy has heard that the pod is going.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            {{- toYaml .Values.api.resources | nindent 12 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "coneyard.metadata" $api | nindent 2 }}
spec:
  type: {{ .Values.api.service.type }}
  selector:
    {{- include "coneyard.selector" $api | nindent 4 }}
  ports:
    - { name: http, port: {{ .Values.api.service.port }}, targetPort: http }
