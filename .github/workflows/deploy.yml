# Makes a dry run, waits for the environment's approval, and then deploys exactly what the dry run showed.
# The stacks named prod use the GitHub environments prod-preview and prod. Each needs the variables AWS_ROLE and
# AWS_REGION, and the secret PULUMI_ACCESS_TOKEN, or has the repository's. For a self-managed backend, set the variable
# PULUMI_BACKEND_URL and the secret PULUMI_CONFIG_PASSPHRASE in its place. With the variable SGCTL_JOB_PER_STACK set to
# true, each stack has its own job, and the environments PROJECT/STACK-preview and PROJECT/STACK.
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
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-dotnet@v5
        with: { dotnet-version: 10.0.x }
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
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
      - uses: actions/setup-dotnet@v5
        with: { dotnet-version: 10.0.x }
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - uses: pulumi/actions@v7
        with: { pulumi-version: ^3.252.0 }
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.AWS_ROLE }}
          aws-region: ${{ vars.AWS_REGION }}
      - name: Dry run
        env:
          JOB: ${{ toJSON(matrix) }}
          STACKS: ${{ matrix.stacks }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
          PULUMI_CONFIG_PASSPHRASE: ${{ secrets.PULUMI_CONFIG_PASSPHRASE }}
        run: |
          status=0
          sgctl deploy --all --stack "$STACKS" --org "$ORGANIZATION" --refresh="$REFRESH" --dry-run > "$RUNNER_TEMP/shown" || status=$?
          cat "$RUNNER_TEMP/shown"
          { echo '~~~~'; head -c 900000 "$RUNNER_TEMP/shown"; echo '~~~~'; } >> "$GITHUB_STEP_SUMMARY"
          [ $status -eq 0 ] || exit $status
          # A job with nothing to change needs no approval.
          mkdir -p "$RUNNER_TEMP/due"
          digest=$(sed -n '$s/^This was a dry run.* Its digest is //p' "$RUNNER_TEMP/shown")
          jq --arg digest "$digest" --arg changes "$(grep -cx 'Digests:' "$RUNNER_TEMP/shown")" \
            'select($changes != "0") | .digest = $digest' <<< "$JOB" > "$RUNNER_TEMP/due/$(jq .id <<< "$JOB").json"
      - uses: actions/upload-artifact@v6
        with: { name: "due-${{ matrix.id }}", path: "${{ runner.temp }}/due", overwrite: true }

  gather:
    needs: dry-run
    runs-on: ubuntu-latest
    outputs:
      jobs: ${{ steps.gather.outputs.jobs }}
    steps:
      - uses: actions/download-artifact@v7
        with: { pattern: due-*, path: "${{ runner.temp }}/due", merge-multiple: true }
      - name: List what is to be approved
        id: gather
        run: echo "jobs=$(jq -cs . "$RUNNER_TEMP"/due/*.json)" >> "$GITHUB_OUTPUT"

  deploy:
    needs: gather
    if: needs.gather.outputs.jobs != '[]'
    strategy:
      fail-fast: false
      matrix: { include: "${{ fromJSON(needs.gather.outputs.jobs) }}" }
    runs-on: ubuntu-latest
    environment: ${{ matrix.environment }}
    concurrency: deploy-${{ matrix.environment }}
    permissions: { contents: read, id-token: write }
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-dotnet@v5
        with: { dotnet-version: 10.0.x }
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - uses: pulumi/actions@v7
        with: { pulumi-version: ^3.252.0 }
      - uses: aws-actions/configure-aws-credentials@v6
        with:
          role-to-assume: ${{ vars.AWS_ROLE }}
          aws-region: ${{ vars.AWS_REGION }}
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
