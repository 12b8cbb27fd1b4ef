name: security-groups
description: AWS security groups from CSV files and stack variables
runtime: dotnet
main: infra/Infra.Program
# The first release with all the fixes that imports rely on.
requiredPulumiVersion: ">=3.252.0"
config:
  security-groups:groups:
    value:
      alb: { description: Load balancer }
      web: { description: Web servers }
      db: { description: PostgreSQL }
