# A merge request gets a plan, and merging applies it. One daily schedule, made under
# Build > Pipeline schedules, runs expire, drift, sync and scan.
#
# Make these under Settings > CI/CD > Variables, all masked:
#   GITLAB_TOKEN          an access token with the role Reporter and the scope api; not protected
#   RINGFENCE_PUSH_TOKEN  one with the role Developer and the scopes api and write_repository
#   each passwordEnv of ringfence.yaml
# Protect all but the first, and scope them to the environment "ringfence". That keeps them from
# merge requests, which can edit a server's URL and this file.

.PROJECT_NAME:
  image: node:22
  # tags: [phones] # for live targets, a runner that reaches the servers
  variables:
    GIT_DEPTH: '1'
  before_script:
    # The package holds its dependencies, so this asks no registry.
    - rm -rf "$CI_PROJECT_DIR.tmp/ringfence"
    - npm install --prefix "$CI_PROJECT_DIR.tmp/ringfence" --no-audit --no-fund ./.gitlab/ringfence/ringfence.tgz
    - export PATH="$CI_PROJECT_DIR.tmp/ringfence/node_modules/.bin:$PATH"
    # Git is set up in the environment, so that no token stays on the runner's disk.
    - export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=safe.directory GIT_CONFIG_VALUE_0="$CI_PROJECT_DIR"
    - |
      if [ -n "${RINGFENCE_PUSH_TOKEN:-}" ]; then
        export GIT_CONFIG_COUNT=2 GIT_CONFIG_KEY_1=remote.origin.pushurl
        export GIT_CONFIG_VALUE_1="${CI_PROJECT_URL%%://*}://ringfence:$RINGFENCE_PUSH_TOKEN@${CI_PROJECT_URL#*://}.git"
      fi
    - ENTER_FOLDER
  artifacts:
    when: always
    paths: [ringfence-summary.md]

# The jobs that have the passwords. They run on the default branch only, and one at a time.
.PROJECT_NAME-trusted:
  extends: .PROJECT_NAME
  stage: deploy
  timeout: 2h
  interruptible: false
  resource_group: PROJECT_NAME
  environment:
    name: ringfence
    action: access
  rules:
    - if: $CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH
      when: never
    - if: $CI_PIPELINE_SOURCE == "schedule"
      when: always
    - when: manual
      allow_failure: true

# Validates the merged result, and comments with its plan against the last snapshot.
PROJECT_NAME-plan:
  extends: .PROJECT_NAME
  stage: test
  timeout: 20m
  interruptible: true
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - ringfence comment --snapshot
  artifacts:
    reports:
      codequality: gl-code-quality-report.json

# Applies the branch, if its changes are the ones that its merge requests showed. When it stops,
# run a new pipeline with RINGFENCE_APPROVE, and for a guard RINGFENCE_ALLOW.
PROJECT_NAME-apply:
  extends: .PROJECT_NAME-trusted
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
  script:
    - ringfence apply-merged --approve "${RINGFENCE_APPROVE:-}" --allow "${RINGFENCE_ALLOW:-}"
  artifacts:
    # A merge request lists the findings that this report does not have.
    reports:
      codequality: gl-code-quality-report.json

# Takes away the access whose last day has passed, and changes nothing else.
PROJECT_NAME-expire:
  extends: .PROJECT_NAME-trusted
  script:
    - ringfence expire --auto-approve --from-tip

# Keeps one issue open for as long as the servers differ from Git, and refreshes the snapshots.
# With RINGFENCE_ACCEPT set to true, it stops reporting what undeclared objects give at that moment.
PROJECT_NAME-drift:
  extends: .PROJECT_NAME-trusted
  script:
    - if [ "${RINGFENCE_ACCEPT:-}" = true ]; then accept=--accept; fi
    - ringfence drift --issue ${accept:-}

# Keeps one merge request open for as long as teams differ from their directories.
PROJECT_NAME-sync:
  extends: .PROJECT_NAME-trusted
  script:
    # The branch as it is now, even in an old pipeline.
    - git fetch --quiet --depth=1 origin "refs/heads/$CI_COMMIT_BRANCH"
    - git checkout --quiet --detach FETCH_HEAD
    - ringfence sync
    # A Reporter cannot open a merge request.
    - GITLAB_TOKEN="${RINGFENCE_PUSH_TOKEN:-$GITLAB_TOKEN}" ringfence propose --branch PROJECT_NAME-sync

# Fails when the servers have a high finding that is not waived.
PROJECT_NAME-scan:
  extends: .PROJECT_NAME-trusted
  script:
    - sarif="$CI_PROJECT_DIR/ringfence.sarif"
    - ringfence scan --format markdown --sarif "$sarif" > "$CI_PROJECT_DIR/ringfence-summary.md" || status=$?
    - cat "$CI_PROJECT_DIR/ringfence-summary.md"
    - exit "${status:-0}"
  artifacts:
    paths: [ringfence-summary.md, ringfence.sarif]

# Clears the lock that a dead apply left. It leaves one whose job is still running.
PROJECT_NAME-unlock:
  extends: .PROJECT_NAME-trusted
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH && $CI_PIPELINE_SOURCE != "schedule"
      when: manual
      allow_failure: true
  script:
    - ringfence unlock --unless-running ${RINGFENCE_TARGET:+--target "$RINGFENCE_TARGET"}
