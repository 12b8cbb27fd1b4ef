# yaml-language-server: $schema=infra/settings.schema.json
config:
  aws:region: us-east-1
  security-groups:vpc:
    cidr: 10.10.0.0/16
  security-groups:ruleFiles: [config/app.csv, config/dev.csv]
  security-groups:groups:
    alb: { description: Load balancer }
    web: { description: Web servers }
    db: { description: PostgreSQL }
  security-groups:variables:
    # Documentation ranges: put your own here.
    office: [198.51.100.0/24, 203.0.113.8/32]
  security-groups:tags:
    Environment: dev
