# Fails when the servers have a high finding that is not waived. The findings are in the job's summary.
# With the variable RINGFENCE_CODE_SCANNING set to true, they also become code scanning alerts.
name: PROJECT_NAME scan
on:
  schedule:
    - cron: '47 5 * * 1'
  workflow_dispatch:
permissions: {}
jobs:
  scan:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 60
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      actions: read # for the upload
      contents: read
      security-events: write # the alerts
    concurrency:
      group: PROJECT_NAME-scan
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Scan the servers
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          PROJECT_SECRET: ${{ secrets.PROJECT_SECRET }}
        run: ringfence scan --format markdown --sarif "$RUNNER_TEMP/ringfence.sarif" | tee -a "$GITHUB_STEP_SUMMARY"
      - name: Upload the findings
        if: ${{ !cancelled() && vars.RINGFENCE_CODE_SCANNING == 'true' }}
        uses: github/codeql-action/upload-sarif@v4
        with:
          sarif_file: ${{ runner.temp }}/ringfence.sarif
