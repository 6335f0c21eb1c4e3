#!/usr/bin/env bash
# Installs the committed tree as a user would, from a tarball and from a Git URL, and runs it in an empty folder.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
repository=$PWD
git clone --quiet "$repository" "$work/clone"
git -C "$work/clone" checkout --quiet -B install-check

use() {
  echo "Installing from $2"
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "private": true, "type": "module" }' > package.json
  npm install --no-audit --no-fund --engine-strict "$2" 2>&1 | tee install.log
  # npm warns of the way in which it installs from Git, whatever the package.
  if [ "$1" = tarball ] && grep -i 'npm warn' install.log; then exit 1; fi
  mkdir site && cd site
  PATH="$work/$1/node_modules/.bin:$PATH" bash -ec 'ringfence init && ringfence apply --auto-approve && ringfence plan --detailed-exitcode' > /dev/null
  cp "$repository/examples/library/gate.ts" .
  "$repository/node_modules/.bin/tsc" --strict --module nodenext --target es2023 \
    --typeRoots "$repository/node_modules/@types" --types node gate.ts
  node gate.js | grep '^Targets changed: 0'
  rm -r .ringfence
  { node gate.js || [ $? = 2 ]; } | grep '^This needs a review'
  node -e 'require.resolve("ringfence/schemas/plan.json")' --input-type=commonjs
}

(cd "$work/clone" && npm ci --loglevel=error --ignore-scripts && npm pack --silent --pack-destination "$work")
(use tarball "$work"/ringfence-*.tgz)
(use git "git+file://$work/clone#install-check")
echo 'Both installations work.'
