config:
  aws:region: us-east-1
  security-groups:vpc:
    cidr: 10.20.0.0/16
  security-groups:ruleFiles: [config/app.csv, config/prod.csv]
  security-groups:tags:
    Environment: prod
  # Empties the VPC's default group, so that whatever is launched without a group can reach nothing.
  security-groups:defaultGroup: { manageIngress: false, manageEgress: false }
  # Every finding of "sgctl check" stops "pulumi up".
  security-groups:failOn: all
