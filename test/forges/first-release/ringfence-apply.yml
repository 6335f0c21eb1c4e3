# Applies a merge, if its changes are the ones that the pull request showed.
# When it stops, someone with write access decides with "Run workflow".
name: ringfence apply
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
    runs-on: ubuntu-latest # for live targets, a runner that reaches the servers
    timeout-minutes: 120
    environment: ringfence # holds the passwords; limit it to the default branch
    permissions:
      contents: write # the store's branch
      pull-requests: write # the result
    concurrency:
      group: ringfence-apply
      cancel-in-progress: false
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/ringfence
      - name: Apply what was reviewed
        working-directory: '.'
        env:
          GITHUB_TOKEN: ${{ github.token }}
          APPROVE: ${{ inputs.approve }}
          ALLOW: ${{ inputs.allow }}
          CUCM_PASSWORD: ${{ secrets.CUCM_PASSWORD }}
        # With exec, cancelling the job reaches ringfence, which finishes its step and unlocks.
        run: exec ringfence apply-merged --approve "$APPROVE" --allow "$ALLOW"
