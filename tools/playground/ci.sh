#!/bin/sh
# Lints and type-checks the page, and tests it in browsers, both served and as a static site.
# Needs target/debug/kafka, chromium, firefox, node and npm. It builds a site, unless KAFKA_MODULE names the module of one.
set -eu
cd "$(dirname "$0")"
npm ci --ignore-scripts --no-audit --no-fund
npx --no-install prettier --check page site browser eslint.config.js
npx --no-install eslint --max-warnings 0
npx --no-install tsc --checkJs
npx --no-install tsc --project tsconfig.workers.json

target="$PWD/../../target"
[ -n "${KAFKA_MODULE:-}" ] || "${KAFKA:-$target/debug/kafka}" site "$target/public"
find browser -name '*.test.js' ! -name site.test.js -exec env KAFKA_MODULE= node --test --test-concurrency=1 {} +
KAFKA_MODULE="${KAFKA_MODULE:-$target/public/kafka.wasm}" node --test --test-concurrency=1 browser/*.test.js
