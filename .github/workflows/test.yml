name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  AWS_ACCESS_KEY_ID: test
  AWS_SECRET_ACCESS_KEY: test
  AWS_EC2_METADATA_DISABLED: "true"
  CHECKPOINT_DISABLE: "1"
  SGCTL_TEST_EMULATOR: "1"

jobs:
  suite:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with: { global-json-file: global.json }
      - uses: hashicorp/setup-terraform@v4
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      # The engine tests use this Pulumi, with the real plugins.
      - uses: pulumi/actions@v7
        with: { pulumi-version: ^3.252.0 }
      - run: pipx install 'moto[server]==5.2.1'
      - name: Fetch Terraform's AWS provider, which the tests never download
        working-directory: ${{ runner.temp }}
        run: |
          echo '{"terraform": {"required_providers": {"aws": {"source": "hashicorp/aws", "version": "5.100.0"}}}}' > main.tf.json
          terraform init
          echo "SGCTL_TEST_PLUGIN_DIR=$PWD/.terraform/providers" >> "$GITHUB_ENV"
      - run: dotnet test -c Pulumi
      - run: dotnet format Infra.sln --verify-no-changes
