#!/bin/sh
# Lints and type-checks the page, and tests it in a browser. Needs target/debug/kafka, chromium, node and npm.
set -eu
cd "$(dirname "$0")"
npm ci --ignore-scripts --no-audit --no-fund
npx --no-install prettier --check page browser eslint.config.js
npx --no-install eslint --max-warnings 0
npx --no-install tsc --checkJs
node --test browser/page.test.js
