# Validates a pull request, and comments with its plan against the last snapshot.
# Give this job no phone-system secret: a pull request can edit the server's URL, and this file.
name: ringfence plan
on: pull_request
permissions: {}
jobs:
  plan:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: read # the manifests and the store's branch
      pull-requests: write # the comment
    concurrency:
      group: ringfence-plan-${{ github.event.pull_request.number }}
      cancel-in-progress: true
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/ringfence
      - name: Plan and comment
        working-directory: '.'
        env:
          GITHUB_TOKEN: ${{ github.token }}
        run: ringfence comment --snapshot
