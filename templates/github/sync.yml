# Keeps one pull request open for as long as teams differ from their directories.
# GitHub starts no plan for a pull request that a workflow's own token opens: close and reopen it,
# or give the environment a token of a person or an app as RINGFENCE_SYNC_TOKEN.
name: PROJECT_NAME sync
on:
  schedule:
    - cron: '47 4 * * *'
  workflow_dispatch:
permissions: {}
jobs:
  sync:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 60
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      contents: write # the pull request's branch
      pull-requests: write
    concurrency:
      group: PROJECT_NAME-sync
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
        with:
          ref: ${{ github.ref }} # as it is now, even when an old run is run again
          token: ${{ secrets.RINGFENCE_SYNC_TOKEN || github.token }}
      - uses: ./.github/actions/ringfence
      - name: Propose what the directories say
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ secrets.RINGFENCE_SYNC_TOKEN || github.token }}
          PROJECT_SECRET: ${{ secrets.PROJECT_SECRET }}
        run: |
          ringfence sync
          ringfence propose --branch PROJECT_NAME-sync
