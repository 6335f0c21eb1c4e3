# Validates a pull request, and comments with its plan against the last snapshot.
# Give this job no phone-system secret: a pull request can edit the server's URL, and this file.
name: PROJECT_NAME plan
on: [pull_request, merge_group]
permissions: {}
jobs:
  plan:
    runs-on: ${{ vars.RINGFENCE_RUNNER || 'ubuntu-latest' }}
    timeout-minutes: 20
    permissions:
      contents: read # the manifests and the store's branch
      pull-requests: write # the comment
    concurrency:
      group: PROJECT_NAME-plan-${{ github.event.pull_request.number || github.ref }}
      cancel-in-progress: true
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/ringfence
      - name: Plan and comment
        shell: bash
        working-directory: PROJECT_FOLDER
        env:
          GITHUB_TOKEN: ${{ github.token }}
        run: ringfence comment --snapshot
