# The instance and its volume cost money. Put an image of your region under "ami" before you deploy this.
config:
  aws:region: us-east-1
  security-groups:vpc:
    cidr: 10.30.0.0/16
  security-groups:prefixLists:
    office:
      maxEntries: 5
      entries:
        - { cidr: 198.51.100.0/24, description: Head office }
        - 203.0.113.8/32
  security-groups:groups:
    app:
      ingress: [{ port: ssh, source: "${office_prefix_list_id}" }]
      egress: [{ port: https, destination: 0.0.0.0/0 }]
  security-groups:roles:
    app:
      statements:
        read-own-files:
          actions: [s3:GetObject, s3:GetObjectVersion]
          resources: ["arn:aws:s3:::example-files/${aws:userid}/*"]
          conditions:
            - { test: StringEquals, variable: aws:RequestedRegion, values: [us-east-1] }
            - { test: StringEquals, variable: aws:RequestedRegion, values: [us-west-2] }
            - { test: StringEquals, variable: s3:ExistingObjectTag/team, values: [web] }
            - { test: Bool, variable: aws:SecureTransport, values: ["true"] }
        never-delete:
          effect: Deny
          actions: [s3:DeleteObject]
          resources: ["*"]
          conditions: []
  security-groups:instances:
    app:
      ami: ami-0123456789abcdef0
      type: t3.micro
      groups: [app]
      role: app
      subnetCidr: 10.30.1.0/24
      rootSize: 16
      volumes:
        - { device: /dev/sdf, size: 20, type: gp3, encrypted: true }
