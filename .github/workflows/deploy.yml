# Makes a dry run, waits for a reviewer's approval, and deploys exactly what the dry run showed: prod after the others.
#
# The stacks named prod use the GitHub environments prod-preview and prod, and so on for each name. Give prod reviewers,
# or list it in the variable SGCTL_NO_APPROVAL. Each environment, or else the repository, needs:
#   - the variables AWS_ROLE and AWS_REGION;
#   - the secret PULUMI_ACCESS_TOKEN, or the variable PULUMI_BACKEND_URL and the secret PULUMI_CONFIG_PASSPHRASE.
# With the variable SGCTL_JOB_PER_STACK set to true, the environments are PROJECT/STACK-preview and PROJECT/STACK.
name: Deploy

on:
  workflow_dispatch:
    inputs:
      stack: { description: "STACK or PROJECT/STACK, where * is any text", default: "*", required: true }
      organization: { description: "In Pulumi, if not the variable PULUMI_ORGANIZATION or the default one" }
      refresh: { description: "Also undo drift, which previews every stack", type: boolean, default: false }

permissions:
  contents: read

env:
  ORGANIZATION: ${{ inputs.organization || vars.PULUMI_ORGANIZATION }}
  REFRESH: ${{ inputs.refresh }}

jobs:
  find:
    runs-on: ubuntu-latest
    outputs:
      jobs: ${{ steps.find.outputs.jobs }}
    steps:
      - name: Deploy only from the default branch
        env: { DEFAULT: "${{ github.event.repository.default_branch }}" }
        run: |
          if [ "$GITHUB_REF" != "refs/heads/$DEFAULT" ]; then
            echo "::error::This deploys only what is merged. Start it from the branch $DEFAULT."
            exit 1
          fi
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with: { repository: "${{ vars.SGCTL_REPOSITORY }}", token: "${{ secrets.SGCTL_TOKEN }}" }
      - name: Find the stacks
        id: find
        env:
          EACH: ${{ vars.SGCTL_JOB_PER_STACK }}
          PATTERN: ${{ inputs.stack }}
        run: |
          sgctl check --all --stack "$PATTERN"
          sgctl check --all --stack "$PATTERN" --json > "$RUNNER_TEMP/check.json"
          jq -c --arg each "$EACH" --arg pattern "$PATTERN" '
            ($pattern | if contains("/") then split("/")[0] else "*" end) as $projects
            | [.stacks[] | if $each == "true"
                then "\(.project)/\(.stack)" | {environment: ., stacks: .}
                else {environment: .stack, stacks: "\($projects)/\(.stack)"} end]
            | unique | to_entries | map(.value + {id: .key})' "$RUNNER_TEMP/check.json" > "$RUNNER_TEMP/jobs.json"
          echo "jobs=$(cat "$RUNNER_TEMP/jobs.json")" >> "$GITHUB_OUTPUT"

  dry-run:
    needs: find
    strategy:
      fail-fast: false
      matrix: { include: "${{ fromJSON(needs.find.outputs.jobs) }}" }
    runs-on: ubuntu-latest
    environment: ${{ matrix.environment }}-preview
    permissions: { contents: read, id-token: write }
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with:
          repository: ${{ vars.SGCTL_REPOSITORY }}
          token: ${{ secrets.SGCTL_TOKEN }}
          signs-in: true
          role: ${{ vars.AWS_ROLE }}
          region: ${{ vars.AWS_REGION }}
      - name: Dry run
        env:
          JOB: ${{ toJSON(matrix) }}
          STACKS: ${{ matrix.stacks }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
          PULUMI_CONFIG_PASSPHRASE: ${{ secrets.PULUMI_CONFIG_PASSPHRASE }}
        run: |
          cd "$RUNNER_TEMP" && mkdir -p due
          status=0
          sgctl deploy --all --project "$GITHUB_WORKSPACE" --stack "$STACKS" --org "$ORGANIZATION" --refresh="$REFRESH" \
            --dry-run --json > result.json 2> shown || status=$?
          jq -r '.diagnostics[] | "\(.severity) \(.code): \(.file // "")\(if .line then ":\(.line)" else "" end) \(.message)"' result.json >> shown
          cat shown
          { echo '~~~~'; head -c 900000 shown; echo '~~~~'; } >> "$GITHUB_STEP_SUMMARY"
          [ $status -eq 0 ] || exit $status
          # A job with nothing to change needs no approval.
          jq --argjson job "$JOB" 'select(.hasChanges) | $job + {digest}' result.json > "due/$(jq .id <<< "$JOB").json"
      - uses: actions/upload-artifact@v6
        with: { name: "due-${{ matrix.id }}", path: "${{ runner.temp }}/due", overwrite: true }

  gather:
    needs: dry-run
    runs-on: ubuntu-latest
    permissions: { actions: read }
    outputs:
      first: ${{ steps.gather.outputs.first }}
      prod: ${{ steps.gather.outputs.prod }}
    steps:
      - uses: actions/download-artifact@v7
        with: { pattern: due-*, path: "${{ runner.temp }}/due", merge-multiple: true }
      - name: Make sure that someone must approve
        # GitHub would create an environment that it does not know, with no reviewers.
        env:
          GH_TOKEN: ${{ github.token }}
          EXEMPT: ${{ vars.SGCTL_NO_APPROVAL }}
        run: |
          status=0
          for name in $(jq -r .environment "$RUNNER_TEMP"/due/*.json); do
            if [[ " $EXEMPT " == *" $name "* || " $EXEMPT " == *" ${name##*/} "* ]]; then continue; fi
            rules=$(gh api "repos/$GITHUB_REPOSITORY/environments/${name//\//%2F}" || true)
            if ! jq -e 'any(.protection_rules[]?; .type == "required_reviewers")' <<< "${rules:-null}" > /dev/null; then
              echo "::error::The environment $name has no reviewers. Give it some, or list it in SGCTL_NO_APPROVAL."
              status=1
            fi
          done
          exit $status
      - name: List what is to be approved
        id: gather
        run: |
          jq -rs 'map(.isProd = (.environment | split("/")[-1] | startswith("prod")))
            | "first=\(map(select(.isProd | not)))", "prod=\(map(select(.isProd)))"' "$RUNNER_TEMP"/due/*.json >> "$GITHUB_OUTPUT"

  deploy:
    needs: gather
    if: needs.gather.outputs.first != '[]'
    strategy:
      fail-fast: false
      matrix: { include: "${{ fromJSON(needs.gather.outputs.first) }}" }
    runs-on: ubuntu-latest
    environment: ${{ matrix.environment }}
    concurrency: deploy-${{ matrix.environment }}
    permissions: { contents: read, id-token: write }
    steps: &deploy
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./.github/actions/sgctl
        with:
          repository: ${{ vars.SGCTL_REPOSITORY }}
          token: ${{ secrets.SGCTL_TOKEN }}
          signs-in: true
          role: ${{ vars.AWS_ROLE }}
          region: ${{ vars.AWS_REGION }}
      - name: Deploy what was approved
        env:
          DIGEST: ${{ matrix.digest }}
          STACKS: ${{ matrix.stacks }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
          PULUMI_CONFIG_PASSPHRASE: ${{ secrets.PULUMI_CONFIG_PASSPHRASE }}
        run: |
          sgctl deploy --all --stack "$STACKS" --org "$ORGANIZATION" --refresh="$REFRESH" --expect "$DIGEST"
          if [ -n "$(git status --porcelain -- '*.lock.json')" ]; then
            echo "::warning::The lock files have changed. Run 'sgctl lock --all', and commit them."
          fi

  deploy-prod:
    needs: [gather, deploy]
    if: ${{ !cancelled() && !failure() && needs.gather.result == 'success' && needs.gather.outputs.prod != '[]' }}
    strategy:
      fail-fast: false
      matrix: { include: "${{ fromJSON(needs.gather.outputs.prod) }}" }
    runs-on: ubuntu-latest
    environment: ${{ matrix.environment }}
    concurrency: deploy-${{ matrix.environment }}
    permissions: { contents: read, id-token: write }
    steps: *deploy
