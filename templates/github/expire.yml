# Takes away the access whose last day has passed, and changes nothing else.
name: PROJECT_NAME expire
on:
  schedule:
    - cron: '17 0 * * *' # in UTC; best just after midnight in the project's timeZone
  workflow_dispatch:
permissions: {}
jobs:
  expire:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 120
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      actions: read # whether a lock's run has ended
      contents: write # the store's branch
    concurrency:
      group: PROJECT_NAME-expire
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Remove what has ended
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ github.token }}
          PROJECT_SECRET: ${{ secrets.PROJECT_SECRET }}
        run: exec ringfence expire --auto-approve --from-tip
