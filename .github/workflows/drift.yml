# Compares every stack with EC2 each night, and keeps one issue with the differences and the rules that expire.
# It signs in as the dry run of the deployment does.
name: Drift

on:
  schedule: [{ cron: "17 3 * * *" }]
  workflow_dispatch:

permissions:
  contents: read

concurrency: drift

jobs:
  find:
    runs-on: ubuntu-latest
    outputs:
      jobs: ${{ steps.find.outputs.jobs }}
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with: { repository: "${{ vars.SGCTL_REPOSITORY }}", token: "${{ secrets.SGCTL_TOKEN }}" }
      - name: Find the stacks
        id: find
        env:
          EACH: ${{ vars.SGCTL_JOB_PER_STACK }}
          PATTERN: "*"
        run: |
          # A stack with errors is reported with the others.
          sgctl check --all --json > "$RUNNER_TEMP/check.json" || true
          mkdir -p "$RUNNER_TEMP/found"
          jq -r '.diagnostics[] | select(.code == "SG205" or .code == "SG212") | "\(.file):\(.line): \(.message)"' \
            "$RUNNER_TEMP/check.json" > "$RUNNER_TEMP/found/expiry.txt"
          jq -c --arg each "$EACH" --arg pattern "$PATTERN" '
            ($pattern | if contains("/") then split("/")[0] else "*" end) as $projects
            | [.stacks[] | if $each == "true"
                then "\(.project)/\(.stack)" | {environment: ., stacks: .}
                else {environment: .stack, stacks: "\($projects)/\(.stack)"} end]
            | unique | to_entries | map(.value + {id: .key})' "$RUNNER_TEMP/check.json" > "$RUNNER_TEMP/jobs.json"
          echo "jobs=$(cat "$RUNNER_TEMP/jobs.json")" >> "$GITHUB_OUTPUT"
      - uses: actions/upload-artifact@v6
        with: { name: found-expiry, path: "${{ runner.temp }}/found", overwrite: true }

  verify:
    needs: find
    strategy:
      fail-fast: false
      matrix: { include: "${{ fromJSON(needs.find.outputs.jobs) }}" }
    runs-on: ubuntu-latest
    environment: ${{ matrix.environment }}-preview
    permissions: { contents: read, id-token: write }
    steps:
      # The history shows which stacks were removed.
      - uses: actions/checkout@v6
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with:
          repository: ${{ vars.SGCTL_REPOSITORY }}
          token: ${{ secrets.SGCTL_TOKEN }}
          signs-in: true
          role: ${{ vars.AWS_ROLE }}
          region: ${{ vars.AWS_REGION }}
      - name: Compare with EC2
        env:
          ID: ${{ matrix.id }}
          ORGANIZATION: ${{ vars.PULUMI_ORGANIZATION }}
          STACKS: ${{ matrix.stacks }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
          PULUMI_CONFIG_PASSPHRASE: ${{ secrets.PULUMI_CONFIG_PASSPHRASE }}
        run: |
          mkdir -p "$RUNNER_TEMP/found"
          if sgctl verify --all --stack "$STACKS" --org "$ORGANIZATION" > "$RUNNER_TEMP/found/$ID.txt" 2>&1; then
            : > "$RUNNER_TEMP/found/$ID.txt"
          fi
      - uses: actions/upload-artifact@v6
        with: { name: "found-${{ matrix.id }}", path: "${{ runner.temp }}/found", overwrite: true }

  report:
    needs: [find, verify]
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions: { issues: write }
    steps:
      - uses: actions/download-artifact@v7
        with: { pattern: found-*, path: "${{ runner.temp }}/found", merge-multiple: true }
      - name: Keep the issue
        env:
          GH_TOKEN: ${{ github.token }}
          RESULT: ${{ needs.verify.result }}
        run: |
          mkdir -p "$RUNNER_TEMP/found" && cd "$RUNNER_TEMP"
          [ "$RESULT" = success ] || echo "Some stacks were not compared, since a job failed." > found/failed.txt
          cat found/*.txt > all.txt
          mark='<!-- sgctl drift -->'
          {
            printf '%s\n[The last run](%s) found this.\n\n' "$mark" "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/actions/runs/$GITHUB_RUN_ID"
            # Indented, it stays text. GitHub refuses more than 65,536 characters.
            awk '{ size += length($0) + 5 } size > 60000 { print "\nThe rest is in the artifacts of the run."; exit } { print "    " $0 }' all.txt
          } > issue.md
          issues="repos/$GITHUB_REPOSITORY/issues"
          number=$(gh api --paginate "$issues?state=open" | jq -rs --arg mark "$mark" \
            'first(.[][] | select(.user.login == "github-actions[bot]" and (.body // "" | startswith($mark))) | .number) // ""')
          if [ -s all.txt ] && [ -n "$number" ]; then
            gh api --method PATCH "$issues/$number" --field body=@issue.md > /dev/null
          elif [ -s all.txt ]; then
            gh api --method POST "$issues" --field title="Security groups have drifted or expire" --field body=@issue.md > /dev/null
          elif [ -n "$number" ]; then
            gh api --method PATCH "$issues/$number" --field state=closed > /dev/null
          fi
