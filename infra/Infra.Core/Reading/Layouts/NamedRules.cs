using Infra.Core.Reading.Cells;

namespace Infra.Core.Reading.Layouts;

/// <summary>What the rule names of terraform-aws-modules/security-group 5 stand for, such as <c>ssh-tcp</c>.</summary>
internal static class NamedRules
{
    private const string Tcp =
        "carbon-line-in-tcp:2003 carbon-pickle-tcp:2013 carbon-admin-tcp:2004 carbon-gui-udp:8081 "
        + "cassandra-clients-tcp:9042 cassandra-thrift-clients-tcp:9160 cassandra-jmx-tcp:7199 consul-tcp:8300 "
        + "consul-grpc-tcp:8502 consul-grpc-tcp-tls:8503 consul-webui-http-tcp:8500 consul-webui-https-tcp:8501 "
        + "consul-dns-tcp:8600 consul-serf-lan-tcp:8301 consul-serf-wan-tcp:8302 dax-cluster-unencrypted-tcp:8111 "
        + "dax-cluster-encrypted-tcp:9111 docker-swarm-mngmt-tcp:2377 docker-swarm-node-tcp:7946 dns-tcp:53 "
        + "etcd-client-tcp:2379 etcd-peer-tcp:2380 elasticsearch-rest-tcp:9200 elasticsearch-java-tcp:9300 "
        + "grafana-tcp:3000 graphite-webui:80 kafka-broker-tcp:9092 kafka-broker-tls-tcp:9094 "
        + "kafka-broker-tls-public-tcp:9194 kafka-broker-sasl-scram-tcp:9096 kafka-broker-sasl-scram-public-tcp:9196 "
        + "kafka-broker-sasl-iam-tcp:9098 kafka-broker-sasl-iam-public-tcp:9198 kafka-jmx-exporter-tcp:11001 "
        + "kafka-node-exporter-tcp:11002 kibana-tcp:5601 kubernetes-api-tcp:6443 ldap-tcp:389 ldaps-tcp:636 "
        + "logstash-tcp:5044 loki-grafana:3100 loki-grafana-grpc:9095 memcached-tcp:11211 minio-tcp:9000 "
        + "mysql-tcp:3306 mssql-tcp:1433 mssql-analytics-tcp:2383 mssql-broker-tcp:4022 nfs-tcp:2049 "
        + "nomad-http-tcp:4646 nomad-rpc-tcp:4647 nomad-serf-tcp:4648 openvpn-tcp:943 openvpn-https-tcp:443 "
        + "postgresql-tcp:5432 puppet-tcp:8140 puppetdb-tcp:8081 prometheus-http-tcp:9090 "
        + "prometheus-pushgateway-http-tcp:9091 prometheus-node-exporter-http-tcp:9100 promtail-http:9080 "
        + "oracle-db-tcp:1521 octopus-tentacle-tcp:10933 rdp-tcp:3389 redis-tcp:6379 redshift-tcp:5439 "
        + "saltstack-tcp:4505-4506 smtp-tcp:25 smtps-2456-tcp:2465 solr-tcp:8983-8987 splunk-indexer-tcp:9997 "
        + "splunk-web-tcp:8000 splunk-splunkd-tcp:8089 splunk-hec-tcp:8088 squid-proxy-tcp:3128 ssh-tcp:22 "
        + "storm-nimbus-tcp:6627 storm-ui-tcp:8080 storm-supervisor-tcp:6700-6703 vault-tcp:8200 "
        + "wazuh-server-agent-connection-tcp:1514 wazuh-server-agent-enrollment:1515 "
        + "wazuh-server-agent-cluster-daemon:1516 wazuh-server-syslog-collector-tcp:514 "
        + "wazuh-server-restful-api:55000 wazuh-indexer-restful-api:9200 wazuh-dashboard:443 web-jmx-tcp:1099 "
        + "winrm-http-tcp:5985 winrm-https-tcp:5986 zabbix-server:10051 zabbix-proxy:10051 zabbix-agent:10050 "
        + "zipkin-admin-tcp:9990 zipkin-admin-query-tcp:9901 zipkin-admin-web-tcp:9991 zipkin-query-tcp:9411 "
        + "zipkin-web-tcp:8080 zookeeper-2182-tls-tcp:2182 zookeeper-jmx-tcp:7199 ";
    private const string Udp =
        "carbon-line-in-udp:2003 carbon-pickle-udp:2013 consul-dns-udp:8600 consul-serf-lan-udp:8301 "
        + "consul-serf-wan-udp:8302 docker-swarm-node-udp:7946 docker-swarm-overlay-udp:4789 dns-udp:53 ntp-udp:123 "
        + "mssql-udp:1434 nomad-serf-udp:4648 openvpn-udp:1194 rdp-udp:3389 wazuh-server-agent-connection-udp:1514 "
        + "wazuh-server-syslog-collector-udp:514 ";

    /// <summary>The protocol and the ports of a name, as cells would give them.</summary>
    public static (string Protocol, string Ports)? Find(string name)
    {
        string? PortsIn(string table) =>
            Array
                .Find(table.Split(' '), item => item.StartsWith(name + ":", StringComparison.Ordinal))
                ?[(name.Length + 1)..];
        if (PortsIn(Tcp) is { } tcp)
        {
            return ("tcp", tcp);
        }

        if (PortsIn(Udp) is { } udp)
        {
            return ("udp", udp);
        }

        // The other names say it themselves, as 'all-icmp' and 'http-8080-tcp' do.
        return name.Split('-') switch
        {
            ["all", ("all" or "tcp" or "udp" or "icmp") and var protocol] => (protocol, "all"),
            ["all", "ipv6", "icmp"] => ("icmpv6", "all"),
            [_, .., var port, ("tcp" or "udp") and var protocol] when Numbers.Whole(port) is not null =>
                (protocol, port),
            _ => null,
        };
    }
}
