name: Set up ringfence
description: Puts the ringfence command on the PATH of the steps that follow.
inputs:
  package:
    description: >-
      A git URL (git+https://HOST/PATH.git#COMMIT) or the path of a .tgz file to install from.
      Left out, it is ringfence.tgz beside this file, which "ringfence init --update" renews.
    default: ''
  node-version:
    description: The Node.js release to run it with, 20.19 or later.
    default: '22'
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v5
      with:
        node-version: ${{ inputs.node-version }}
        package-manager-cache: false
    - name: Let Git use the checkout
      shell: bash
      # In a container job the checkout belongs to another user.
      run: git rev-parse 2> /dev/null || git config --global --add safe.directory "$GITHUB_WORKSPACE"
    - name: Install ringfence
      shell: bash
      env:
        PACKAGE: ${{ inputs.package }}
      run: |
        # ringfence is not on npm, so a bare name would install somebody else's package.
        package="${PACKAGE:-$GITHUB_ACTION_PATH/ringfence.tgz}"
        case "$package" in
          git+*://* | *.tgz) ;;
          *) echo "::error::The package input must be a git+ URL or a .tgz file." && exit 1 ;;
        esac
        npm install --prefix "$RUNNER_TEMP/ringfence" --no-audit --no-fund -- "$package"
        echo "$RUNNER_TEMP/ringfence/node_modules/.bin" >> "$GITHUB_PATH"
