# Clears the lock that a dead apply left. It leaves one whose run is still going.
name: PROJECT_NAME unlock
on:
  workflow_dispatch:
    inputs:
      target:
        description: The target to unlock (all, if left empty)
        type: string
permissions: {}
jobs:
  unlock:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 20
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      actions: read # whether a lock's run has ended
      contents: write # the store's branch
    concurrency:
      group: PROJECT_NAME-unlock
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Clear the lock
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ github.token }}
          TARGET: ${{ inputs.target }}
        run: ringfence unlock --unless-running ${TARGET:+--target "$TARGET"}
