# Marks the rows of a pull request that have mistakes, and comments with what it opens, closes and weakens in any stack.
# It needs no account. A project with rules in C# has its code run, so that job has no secret, and cannot write.
name: Review rules

on: pull_request

permissions:
  contents: read

concurrency:
  group: review-rules-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  tool:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with: { repository: "${{ vars.SGCTL_REPOSITORY }}", token: "${{ secrets.SGCTL_TOKEN }}" }
      - uses: actions/upload-artifact@v6
        with: { name: sgctl, path: "${{ runner.temp }}/sgctl", retention-days: 1, overwrite: true }

  review:
    needs: tool
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        # The checkout is the merge commit, whose first parent is the base branch.
        with: { fetch-depth: 2, persist-credentials: false }
      - uses: actions/setup-dotnet@v5
        with: { dotnet-version: 10.0.x }
      - uses: actions/download-artifact@v7
        with: { name: sgctl, path: "${{ runner.temp }}/sgctl" }
      - run: chmod +x "$RUNNER_TEMP/sgctl/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - name: Mark the rows with mistakes and findings
        run: |
          # GitHub marks only ten errors and ten warnings for a step, so the summary lists them all.
          { echo '~~~~'; sgctl check --all --against HEAD^1 2>&1 | head -c 200000 || true; echo; echo '~~~~'; } >> "$GITHUB_STEP_SUMMARY"
          # What was wrong before is another team's matter, and does not fail this review.
          sgctl check --all --against HEAD^1 --format github
      - name: Work out the change
        if: ${{ !cancelled() }}
        run: |
          # A change in traffic is for people to judge. Only one that cannot be deployed fails the review.
          status=0
          sgctl diff --all --changed-since HEAD^1 --fail-on blocked --format markdown > "$RUNNER_TEMP/diff.md" || status=$?
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
          exit $status
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with: { name: change, path: "${{ runner.temp }}/diff.md", overwrite: true }

  comment:
    needs: review
    # A fork's token cannot comment. Its change is in the summary of the review.
    if: ${{ !cancelled() && !github.event.pull_request.head.repo.fork }}
    runs-on: ubuntu-latest
    permissions: { pull-requests: write }
    steps:
      - uses: actions/download-artifact@v7
        with: { pattern: change, path: "${{ runner.temp }}", merge-multiple: true }
      - name: Post it
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          cd "$RUNNER_TEMP"
          mark='<!-- sgctl review -->'
          run="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID"
          echo "$mark" > comment.md
          if [ ! -s diff.md ]; then
            echo "**sgctl cannot tell what this changes.** [The job]($run) says why." >> comment.md
          elif [ "$(wc -c < diff.md)" -gt 65000 ]; then
            # GitHub refuses a comment of more than 65,536 characters.
            echo "**This is only the start of the change.** [The job's summary]($run) has all of it." >> comment.md
            head -c 64000 diff.md | sed '$d' >> comment.md
          else
            cat diff.md >> comment.md
          fi
          id=$(gh api --paginate "repos/$GITHUB_REPOSITORY/issues/$NUMBER/comments" | jq -rs --arg mark "$mark" \
            'first(.[][] | select(.user.login == "github-actions[bot]" and (.body | startswith($mark))) | .id) // ""')
          if [ -n "$id" ]; then
            gh api --method PATCH "repos/$GITHUB_REPOSITORY/issues/comments/$id" --field body=@comment.md > /dev/null
          elif ! grep -q '^No stack has changed' comment.md; then
            gh api --method POST "repos/$GITHUB_REPOSITORY/issues/$NUMBER/comments" --field body=@comment.md > /dev/null
          fi
