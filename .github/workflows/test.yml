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
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - run: pipx install 'moto[server]==5.2.1'
      - name: Fetch Terraform's AWS provider, which the tests never download
        working-directory: ${{ runner.temp }}
        run: |
          echo '{"terraform": {"required_providers": {"aws": {"source": "hashicorp/aws", "version": "5.100.0"}}}}' > main.tf.json
          terraform init
          echo "SGCTL_TEST_PLUGIN_DIR=$PWD/.terraform/providers" >> "$GITHUB_ENV"
      - run: dotnet test -c Pulumi
      - run: dotnet format Infra.sln --verify-no-changes

  pulumi-up:
    runs-on: ubuntu-latest
    env:
      AWS_ENDPOINT_URL: http://127.0.0.1:5000
      PULUMI_CONFIG_PASSPHRASE: test
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with: { global-json-file: global.json }
      - uses: pulumi/actions@v6
        with: { pulumi-version: ^3.252.0 }
      - name: Start moto
        run: |
          pipx install 'moto[server]==5.2.1'
          moto_server -H 127.0.0.1 -p 5000 > "$RUNNER_TEMP/moto.log" 2>&1 &
          curl --silent --output /dev/null --retry 30 --retry-connrefused --retry-delay 1 "$AWS_ENDPOINT_URL/moto-api/"
      - name: Deploy dev, and compare it with what is live
        run: |
          pulumi login --local
          pulumi stack init dev
          pulumi config set --path 'aws:endpoints[0].ec2' "$AWS_ENDPOINT_URL"
          pulumi config set --path 'aws:endpoints[0].sts' "$AWS_ENDPOINT_URL"
          pulumi up --stack dev --yes
          pulumi preview --stack dev --expect-no-changes
          # Moto does not give back the description of a rule whose peer is a group, so only traffic is compared.
          dotnet run --project infra/Infra.Cli -- verify --stack dev --json > verify.json || [ $? -eq 1 ]
          jq --exit-status '.differences | map(select(.traffic)) | length == 0' verify.json
