{{- if .Values.keda.enabled }}
{{- $worker := dict "root" . "component" "worker" -}}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "coneyard.metadata" $worker | nindent 2 }}
spec:
  secretTargetRef:
    - parameter: connection
      name: {{ .Values.secretName | quote }}
      key: {{ .Values.keda.secretKey | quote }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "coneyard.metadata" $worker | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "coneyard.name" . }}-worker
  minReplicaCount: {{ .Values.keda.minReplicas }}
  maxReplicaCount: {{ .Values.keda.maxReplicas }}
  pollingInterval: {{ .Values.keda.pollingSeconds }}
  cooldownPeriod: {{ .Values.keda.cooldownSeconds }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          stabilizationWindowSeconds: {{ .Values.keda.cooldownSeconds }}
  triggers:
    # The query counts the threads that are worth having now, running work included.
    - type: postgresql
      metricType: AverageValue
      metadata:
        query: {{ printf "SELECT %sconeyard_backlog()" (empty .Values.keda.schema | ternary "" (printf "\"%s\"." .Values.keda.schema)) | quote }}
        targetQueryValue: {{ .Values.worker.cpus | quote }}
        activationTargetQueryValue: '0'
      authenticationRef:
        name: {{ include "coneyard.name" . }}-worker
{{- end }}
