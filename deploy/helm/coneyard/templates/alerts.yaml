{{- if .Values.alerts.enabled }}
{{- $metadata := include "coneyard.metadata" (dict "root" . "component" "alerts") | fromYaml -}}
{{- $_ := set $metadata "labels" (merge (dict) $metadata.labels .Values.alerts.labels) }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- toYaml $metadata | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
