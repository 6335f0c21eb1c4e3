# Keeps one issue open for as long as the servers differ from Git, and refreshes the snapshots.
name: ringfence drift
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
    runs-on: ubuntu-latest # for live targets, a runner that reaches the servers
    timeout-minutes: 60
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      contents: write # the store's branch
      issues: write # the drift issue
    concurrency:
      group: ringfence-drift
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/ringfence
      - name: Look for drift
        working-directory: '.'
        env:
          GITHUB_TOKEN: ${{ github.token }}
          ACCEPT: ${{ inputs.accept && '--accept' || '' }}
          CUCM_PASSWORD: ${{ secrets.CUCM_PASSWORD }}
        run: ringfence drift --issue ${ACCEPT:+"$ACCEPT"}
