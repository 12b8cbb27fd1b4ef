# Deploys one stack. Give each stack a GitHub environment of its name, with the variables AWS_ROLE and AWS_REGION, and
# the secret PULUMI_ACCESS_TOKEN. For a self-managed backend, set PULUMI_BACKEND_URL and its passphrase instead.
name: Deploy

on:
  workflow_dispatch:
    inputs:
      stack: { type: choice, options: [dev, prod], required: true }

permissions:
  contents: read
  id-token: write

concurrency: deploy-${{ inputs.stack }}

jobs:
  deploy:
    runs-on: ubuntu-latest
    environment: ${{ inputs.stack }}
    # Naming the shell turns on pipefail.
    defaults: { run: { shell: bash } }
    env:
      STACK: ${{ inputs.stack }}
      PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - uses: pulumi/actions@v6
        with: { pulumi-version: ^3.252.0 }
      - uses: aws-actions/configure-aws-credentials@v4
        with:
          role-to-assume: ${{ vars.AWS_ROLE }}
          aws-region: ${{ vars.AWS_REGION }}
      - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      - name: Preview, and check the steps against EC2
        run: |
          pulumi preview --stack "$STACK" --json --save-plan "$RUNNER_TEMP/plan.json" |
            sgctl verify --stack "$STACK" --pulumi-preview -
      - name: Deploy those steps alone
        run: pulumi up --stack "$STACK" --yes --skip-preview --plan "$RUNNER_TEMP/plan.json" --suppress-outputs
