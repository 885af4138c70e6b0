{{- $migration := dict "root" . "component" "migration" -}}
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "coneyard.metadata" $migration | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    # A failed job stays, for its log.
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 4
  activeDeadlineSeconds: {{ int .Values.migration.deadlineSeconds }}
  template:
    metadata:
      {{- include "coneyard.podMetadata" $migration | nindent 6 }}
    spec:
      {{- include "coneyard.pod" $migration | nindent 6 }}
      restartPolicy: Never
      containers:
        - args: [migrate]
          {{- include "coneyard.container" $migration | nindent 10 }}
          resources:
            {{- toYaml .Values.migration.resources | nindent 12 }}
