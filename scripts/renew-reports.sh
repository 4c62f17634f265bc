#!/usr/bin/env bash
# Runs each named study and keeps its Markdown report and charts in reports/. The quick study also gives the baseline.
set -euo pipefail
cd "$(dirname "$0")/.."

results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT
for reference in "$@"; do
  study=$(basename "$reference" .json)
  node dist/cli/main.js run "$reference" --out "$results/$study" >/dev/null
  rm -rf "reports/${study:?}"
  mkdir "reports/$study"
  cp "$results/$study"/report.md "$results/$study"/*.svg "reports/$study"
  if [ "$study" = quick ]; then node dist/cli/main.js baseline "$results/quick" --out reports/baseline.json; fi
done
