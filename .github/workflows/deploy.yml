# Deploys one stack. Give each stack a GitHub environment of its name, with the variables AWS_ROLE and AWS_REGION, and
# the secret PULUMI_ACCESS_TOKEN. For a self-managed backend, set the variable PULUMI_BACKEND_URL and the secret
# PULUMI_CONFIG_PASSPHRASE in its place.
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
      - run: sgctl deploy --stack "$STACK" --refresh --yes
        env:
          STACK: ${{ inputs.stack }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          PULUMI_BACKEND_URL: ${{ vars.PULUMI_BACKEND_URL }}
          PULUMI_CONFIG_PASSPHRASE: ${{ secrets.PULUMI_CONFIG_PASSPHRASE }}
