name: Review rules

on:
  pull_request:
    paths: ["config/**", "Pulumi*.yaml"]

permissions:
  contents: read
  pull-requests: write

jobs:
  review:
    runs-on: ubuntu-latest
    env:
      STACKS: dev prod
    steps:
      - uses: actions/checkout@v4
        # The checkout is the merge commit, whose first parent is the base branch.
        with: { fetch-depth: 2, persist-credentials: false }
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - name: Mark the rows with mistakes and findings
        run: |
          status=0
          for stack in $STACKS; do sgctl check --stack "$stack" --format github || status=1; done
          exit $status
      - name: Work out the change in traffic
        id: diff
        if: ${{ !cancelled() }}
        run: |
          # Exit code 1 means that traffic changes, which is what the comment is for.
          for stack in $STACKS; do
            sgctl diff --stack "$stack" --against HEAD^1 --format markdown >> "$RUNNER_TEMP/diff.md" || [ $? -eq 1 ]
          done
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
      - name: Post it
        # A fork's token cannot comment. Its diff is in the job's summary.
        if: ${{ !cancelled() && steps.diff.outcome == 'success' && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: gh pr comment "$NUMBER" --repo "$GITHUB_REPOSITORY" --body-file "$RUNNER_TEMP/diff.md" --edit-last --create-if-none
