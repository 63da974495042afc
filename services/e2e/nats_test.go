package e2e

import (
	"net"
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

func startNATS(t *testing.T) *outsideNATS {
	n := &outsideNATS{t: t, options: server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(),
		Username: "labroute", Password: "nats-password", NoSigs: true,
	}}
	n.start()
	t.Cleanup(n.stop)
	return n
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
	n.options.Port, n.url = address.Port, "nats://labroute:nats-password@"+address.String()
}

func (n *outsideNATS) stop() {
	n.server.Shutdown()
	n.server.WaitForShutdown()
}
