#!/usr/bin/env bash
# Installs the tools that check the chart and the compose file, once, and prints the folder that holds them.
# Needs Go (unless helm is installed), apt-get (unless promtool is), Python and npm.
set -euo pipefail

tools="${XDG_CACHE_HOME:-$HOME/.cache}/coneyard"
mkdir -p "$tools/bin"
{
  if [[ ! -x "$tools/bin/helm" ]]; then
    if command -v helm; then
      ln -sf "$(command -v helm)" "$tools/bin/helm"
    else
      echo 'Building helm, which takes some minutes the first time...'
      # Unoptimised, since it compiles faster and only renders a few templates.
      GOBIN="$tools/bin" go install -gcflags='all=-N -l' helm.sh/helm/v4/cmd/helm@v4.3.2
    fi
  fi

  if [[ ! -x "$tools/bin/promtool" ]]; then
    if command -v promtool; then
      ln -sf "$(command -v promtool)" "$tools/bin/promtool"
    elif command -v apt-get; then
      # Installing Debian's package would start a Prometheus server, so only this file is taken from it.
      (
        cd "$(mktemp -d)"
        trap 'rm -rf "$PWD"' EXIT
        apt-get download -qq prometheus || { apt-get update -qq && apt-get download -qq prometheus; }
        dpkg-deb --extract prometheus_*.deb .
        mv usr/bin/promtool "$tools/bin"
      )
    fi
  fi

  [[ -x "$tools/python/bin/pip" ]] || python3 -m venv "$tools/python"
  "$tools/python/bin/pip" install --quiet --disable-pip-version-check \
    check-jsonschema==0.39.0 kubernetes-validate==1.37.0
  ln -sf "$tools"/python/bin/{check-jsonschema,kubernetes-validate} "$tools/bin"

  npm install --prefix "$tools" --loglevel=error --no-audit --no-fund --save-exact @kubernetes-models/keda@2.0.0
} >&2
echo "$tools"
