# Marks the rows of a pull request that have mistakes, and comments with the traffic that it changes. It needs no account.
name: Review rules

on:
  pull_request:
    paths: ["config/**", "Pulumi*"]

permissions:
  contents: read
  pull-requests: write

jobs:
  review:
    runs-on: ubuntu-latest
    env:
      STACKS: dev prod
    steps:
      - uses: actions/checkout@v6
        # The checkout is the merge commit, whose first parent is the base branch.
        with: { fetch-depth: 2, persist-credentials: false }
      - uses: actions/setup-dotnet@v5
        with: { dotnet-version: 10.0.x }
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - name: Mark the rows with mistakes and findings
        run: |
          status=0
          for stack in $STACKS; do
            sgctl check --stack "$stack" --format github || status=1
            # GitHub marks only ten errors and ten warnings for a step, so the summary lists them all.
            { echo '~~~~'; sgctl check --stack "$stack" 2>&1 | head -c 200000; echo '~~~~'; } >> "$GITHUB_STEP_SUMMARY"
          done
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
          # GitHub refuses a comment of more than 65,536 characters.
          if [ "$(wc -c < "$RUNNER_TEMP/diff.md")" -gt 65000 ]; then
            echo "**This is only the start of the change.** [The job's summary]($GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID) has all of it." > "$RUNNER_TEMP/start.md"
            head -c 64000 "$RUNNER_TEMP/diff.md" | sed '$d' >> "$RUNNER_TEMP/start.md"
            mv "$RUNNER_TEMP/start.md" "$RUNNER_TEMP/diff.md"
          fi
      - name: Post it
        # A fork's token cannot comment. Its diff is in the job's summary.
        if: ${{ !cancelled() && steps.diff.outcome == 'success' && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: gh pr comment "$NUMBER" --repo "$GITHUB_REPOSITORY" --body-file "$RUNNER_TEMP/diff.md" --edit-last --create-if-none
