package e2e

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/labroute/labroute/services/internal/rig"
)

// outsideNATS is a stock NATS server on a TCP port, with a password.
type outsideNATS struct {
	t       *testing.T
	options server.Options
	server  *server.Server
	url     string
}

func startNATS(t *testing.T, edits ...func(*server.Options)) *outsideNATS {
	n := &outsideNATS{t: t, options: server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(),
		Username: "labroute", Password: "nats-password", NoSigs: true,
	}}
	for _, edit := range edits {
		edit(&n.options)
	}
	n.start()
	t.Cleanup(n.stop)
	return n
}

// startCluster returns three nodes, once they have chosen a leader.
func startCluster(t *testing.T) (nodes []*outsideNATS) {
	var ports [3]int
	var routes []string
	for i := range ports {
		ports[i] = rig.FreePort(t)
		routes = append(routes, fmt.Sprint("nats://127.0.0.1:", ports[i]))
	}
	for i, port := range ports {
		nodes = append(nodes, startNATS(t, func(o *server.Options) {
			o.ServerName = fmt.Sprint("node-", i)
			o.Routes = server.RoutesFromStr(strings.Join(routes, ","))
			o.Cluster = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: port}
		}))
	}
	rig.Eventually(t, "a cluster of three", func() bool {
		return slices.ContainsFunc(nodes, func(n *outsideNATS) bool {
			return len(n.server.JetStreamClusterPeers()) == len(nodes)
		})
	})
	return nodes
}

// start keeps the port and the data of an earlier start.
func (n *outsideNATS) start() {
	n.t.Helper()
	var err error
	n.server, err = server.NewServer(n.options.Clone())
	rig.Must(n.t, err)
	n.server.Start()
	if !n.server.ReadyForConnections(rig.Patience) {
		n.t.Fatal("NATS did not start")
	}
	address, _ := n.server.Addr().(*net.TCPAddr)
	n.options.Port = address.Port
	n.url = "nats://labroute:nats-password@" + address.String()
}

func (n *outsideNATS) stop() {
	n.server.Shutdown()
	n.server.WaitForShutdown()
}
