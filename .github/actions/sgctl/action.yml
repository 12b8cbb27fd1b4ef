name: Set up sgctl
description: Builds sgctl and puts it on PATH. With a role, it also installs Pulumi and signs in to AWS.

inputs:
  repository: { description: "sgctl's repository, as OWNER/NAME" }
  token: { description: "A token that can read that repository, if it is private" }
  role: { description: "A role that trusts GitHub's OIDC provider. The job needs 'id-token: write'" }
  region: { description: "The region in which to assume it" }
  signs-in: { description: "Whether the job needs that role", default: "false" }

runs:
  using: composite
  steps:
    - uses: actions/setup-dotnet@v5
      with: { dotnet-version: 10.0.x }
    - run: dotnet build infra/Infra.Cli -c Release -o "$RUNNER_TEMP/sgctl" && echo "$RUNNER_TEMP/sgctl" >> "$GITHUB_PATH"
      shell: bash
    - uses: pulumi/actions@v7
      if: inputs.signs-in == 'true'
      with: { pulumi-version: ^3.252.0 }
    - name: Sign in to AWS
      if: inputs.signs-in == 'true'
      shell: bash
      env:
        ROLE: ${{ inputs.role }}
        REGION: ${{ inputs.region }}
      run: |
        if [ -z "$ROLE" ] || [ -z "$REGION" ]; then
          echo "::error::Set the variables AWS_ROLE and AWS_REGION, for this environment or for the repository."
          exit 1
        fi
        # Keys would expire after an hour. With a fresh token in this file, each AWS SDK renews its own.
        file="$RUNNER_TEMP/aws-token"
        renew() {
          curl -fsS -H "Authorization: bearer $ACTIONS_ID_TOKEN_REQUEST_TOKEN" \
            "$ACTIONS_ID_TOKEN_REQUEST_URL&audience=sts.amazonaws.com" | jq -ej .value > "$file.new" && mv "$file.new" "$file"
        }
        renew
        (while sleep 120; do renew || true; done) < /dev/null > /dev/null 2>&1 &
        printf '%s\n' "AWS_WEB_IDENTITY_TOKEN_FILE=$file" "AWS_ROLE_ARN=$ROLE" "AWS_REGION=$REGION" >> "$GITHUB_ENV"
