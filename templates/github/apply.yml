# Applies the branch, if its changes are the ones that its pull requests showed.
# When it stops, someone with write access decides with "Run workflow".
name: PROJECT_NAME apply
on:
  push:
    branches: ['**']
  workflow_dispatch:
    inputs:
      approve:
        description: The ID of the plan to apply, from a stopped run or the drift issue
        type: string
      allow:
        description: Guards to override for that plan, with commas (lockout, mass-removal, mailbox-deletion)
        type: string
permissions: {}
jobs:
  apply:
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }} # for live targets, one that reaches the servers
    timeout-minutes: 120
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      actions: read # whether a lock's run has ended
      contents: write # the store's branch
      pull-requests: write # the result
    concurrency:
      group: PROJECT_NAME-apply
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Apply what was reviewed
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ github.token }}
          APPROVE: ${{ inputs.approve }}
          ALLOW: ${{ inputs.allow }}
          PROJECT_SECRET: ${{ secrets.PROJECT_SECRET }}
        # With exec, cancelling the job reaches ringfence, which finishes its step and unlocks.
        run: exec ringfence apply-merged --approve "$APPROVE" --allow "$ALLOW"
