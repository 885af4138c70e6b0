{{/* Short enough to take a component's name and stay within 63 characters. */}}
{{- define "coneyard.name" -}}
{{- ternary .Release.Name (printf "%s-coneyard" .Release.Name) (contains "coneyard" .Release.Name) | trunc 50 | trimSuffix "-" -}}
{{- end }}

{{/* The templates below take a dict of "root" (the chart's context) and "component". */}}
{{- define "coneyard.selector" -}}
app.kubernetes.io/name: coneyard
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
app.kubernetes.io/component: {{ .component }}
{{- end }}

{{- define "coneyard.labels" -}}
{{ include "coneyard.selector" . }}
app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .root.Release.Service }}
{{- end }}

{{- define "coneyard.metadata" -}}
name: {{ include "coneyard.name" .root }}-{{ .component }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "coneyard.labels" . | nindent 2 }}
{{- end }}

{{/* Also takes "port", where the pod serves metrics, if it does. */}}
{{- define "coneyard.podMetadata" -}}
{{- $scrape := dict }}
{{- if .port }}
{{- $scrape = dict "prometheus.io/scrape" "true" "prometheus.io/port" (toString .port) }}
{{- end -}}
labels:
  {{- include "coneyard.labels" . | nindent 2 }}
annotations:
  {{- merge (dict) (get .root.Values .component).podAnnotations $scrape | toYaml | nindent 2 }}
{{- end }}

{{- define "coneyard.pod" -}}
automountServiceAccountToken: false
# A Service called "coneyard" would otherwise set CONEYARD_PORT to its own address.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  seccompProfile:
    type: RuntimeDefault
{{- with .root.Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
volumes:
  {{- prepend .root.Values.volumes (dict "name" "tmp" "emptyDir" (dict)) | toYaml | nindent 2 }}
{{ pick (get .root.Values .component) "nodeSelector" "tolerations" "affinity" | toYaml }}
{{- end }}

{{/* Also takes "env", the component's own variables. */}}
{{- define "coneyard.container" -}}
{{- $values := .root.Values -}}
name: {{ .component }}
image: "{{ required "set image.repository to where you pushed the image" $values.image.repository }}:{{ $values.image.tag | default .root.Chart.AppVersion }}"
imagePullPolicy: {{ $values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
volumeMounts:
  {{- prepend $values.volumeMounts (dict "name" "tmp" "mountPath" "/tmp") | toYaml | nindent 2 }}
env:
  - name: DATABASE_URL
    valueFrom:
      secretKeyRef: { name: {{ $values.secretName | quote }}, key: DATABASE_URL }
  - name: REDIS_URL
    valueFrom:
      secretKeyRef: { name: {{ $values.secretName | quote }}, key: REDIS_URL, optional: true }
  {{- range $name, $value := merge (dict) (.env | default dict) $values.settings }}
  - name: {{ $name }}
    {{- /* Helm reads numbers as floats, and toString would print a million as 1e+06. */}}
    value: {{ ternary $value (toJson $value) (kindIs "string" $value) | quote }}
  {{- end }}
{{- end }}

{{/* Liveness does not depend on Postgres: a restart would not bring it back. */}}
{{- define "coneyard.probes" -}}
startupProbe:
  httpGet: { path: /healthz, port: http }
  periodSeconds: 2
  failureThreshold: 60
livenessProbe:
  httpGet: { path: /healthz, port: http }
  timeoutSeconds: 5
  failureThreshold: 6
readinessProbe:
  httpGet: { path: /readyz, port: http }
  periodSeconds: 5
  timeoutSeconds: 5
{{- end }}
