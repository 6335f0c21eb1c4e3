# Keeps one issue open for as long as the servers differ from Git, and refreshes the snapshots.
name: PROJECT_NAME drift
on:
  schedule:
    - cron: '17 5 * * *'
  workflow_dispatch:
    inputs:
      accept:
        description: Stop reporting the access that undeclared objects give now
        type: boolean
permissions: {}
jobs:
  drift:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 60
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      actions: read # whether a lock's run has ended
      contents: write # the store's branch
      issues: write # the drift issue
    concurrency:
      group: PROJECT_NAME-drift
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Look for drift
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ github.token }}
          ACCEPT: ${{ inputs.accept && '--accept' || '' }}
          PROJECT_SECRET: ${{ secrets.PROJECT_SECRET }}
        run: ringfence drift --issue ${ACCEPT:+"$ACCEPT"}
