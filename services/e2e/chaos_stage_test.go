//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/redis/go-redis/v9"
)

const (
	// nodeVariable turns the test binary into a NATS server with that config
	// file, so that a node is a process that can be killed.
	nodeVariable = "LABROUTE_CHAOS_NODE"
	// normalAccountLimit is the limit of the suite's JetStream account while it is not full.
	normalAccountLimit = "2GB"
)

func init() {
	file := os.Getenv(nodeVariable)
	if file == "" {
		return
	}
	options, err := server.ProcessConfigFile(file)
	if err != nil {
		server.PrintAndDie(err.Error())
	}
	node, err := server.NewServer(options)
	if err != nil {
		server.PrintAndDie(err.Error())
	}
	node.ConfigureLogger()
	node.Start()
	for !node.ReadyForConnections(time.Second) {
		continue
	}
	fmt.Printf("clients at %s, routes at %s.\n", node.Addr(), node.ClusterAddr())
	node.WaitForShutdown()
	os.Exit(0)
}

// chaosStage is the processes, and the proxies between them.
type chaosStage struct {
	folder   string
	nodes    []*chaosMember
	routes   []*chaosProxy
	redis    *chaosMember
	services map[string][]*chaosMember
	// outside holds the links of the lab system and the drivers to NATS.
	outside []*chaosProxy

	// conn, js and cache are the suite's own, as an operator's would be.
	conn  *nats.Conn
	js    jetstream.JetStream
	cache *redis.Client
	// naks counts how often each queuedMessage was given back.
	naks   map[queuedMessage]int
	naksMu sync.Mutex

	wire       atomic.Pointer[tripwire]
	losingAcks atomic.Bool

	// All that is to be cleared away.
	members  []*chaosMember
	children []chaosChild
	proxies  []*chaosProxy
	conns    []*nats.Conn
}

type queuedMessage struct {
	Stream   string `json:"stream"`
	Sequence uint64 `json:"stream_seq"`
}

func (c *chaos) member(name string, command ...string) *chaosMember {
	c.members = append(c.members, &chaosMember{name: name, command: command})
	return c.members[len(c.members)-1]
}

func (c *chaos) startStage() {
	c.startCluster()
	socket := filepath.Join(c.folder, "redis.sock")
	c.redis = c.member("redis", "redis-server", "--port", "0", "--unixsocket", socket, "--save", "", "--dir", c.folder)
	c.startRedis()
	c.cache = redis.NewClient(&redis.Options{Network: "unix", Addr: socket})

	c.services = map[string][]*chaosMember{}
	for _, service := range []string{"ingest", "solver", "publisher"} {
		for i := range 2 {
			m := c.member(fmt.Sprint(service, "-", i), binary, "serve", service)
			m.service = service
			m.front = c.proxy(&m.address, nil)
			m.links = c.linksFor(m)
			m.env = []string{
				"LABROUTE_LISTEN=127.0.0.1:0",
				"LABROUTE_ADMIN_TOKEN=" + adminToken,
				"LABROUTE_REDIS_URL=unix://" + socket,
				"LABROUTE_NATS_URL=" + natsURL(m.links),
				"LABROUTE_NATS_REPLICAS=3",
				"LABROUTE_SOLVER_TIME_LIMIT=2s",
				"LABROUTE_SOLVER_THREADS=1",
			}
			c.services[service] = append(c.services[service], m)
			c.startService(m)
		}
	}
}

func (c *chaos) startCluster() {
	self, err := os.Executable()
	c.must(err)
	for i := range 3 {
		m := c.member(fmt.Sprint("nats-", i), self)
		m.env = []string{nodeVariable + "=" + filepath.Join(c.folder, m.name+".conf")}
		c.nodes = append(c.nodes, m)
		c.routes = append(c.routes, c.proxy(&m.routes, nil))
	}
	c.configureNodes(normalAccountLimit)
	for _, m := range c.nodes {
		c.startNode(m)
	}
	c.outside = c.linksFor(nil)
	c.conn, c.js = c.connect(c.linksFor(nil))
	c.until("the cluster to form", func() error {
		config := jetstream.StreamConfig{Name: "FORMED", Replicas: 3, Storage: jetstream.MemoryStorage}
		_, err := c.js.CreateStream(c.ctx, config)
		return err
	})
	c.naks = map[queuedMessage]int{}
	_, err = c.conn.Subscribe("$JS.EVENT.ADVISORY.CONSUMER.MSG_NAKED.>", func(msg *nats.Msg) {
		c.naksMu.Lock()
		defer c.naksMu.Unlock()
		var m queuedMessage
		if json.Unmarshal(msg.Data, &m) == nil {
			c.naks[m]++
		}
	})
	c.must(err)
}

// configureNodes writes each node's file, with a limit on what the account stores.
func (c *chaos) configureNodes(limit string) {
	for i, m := range c.nodes {
		var peers []string
		for _, route := range c.routes {
			peers = append(peers, fmt.Sprintf("%q", "nats://"+route.address()))
		}
		config := fmt.Appendf(nil, `
			server_name: %s
			listen: "127.0.0.1:-1"
			jetstream { store_dir: %q, sync_interval: always, max_file_store: 4GB, max_memory_store: 1GB }
			cluster { name: chaos, listen: "127.0.0.1:-1", advertise: %q, no_advertise: true, routes: [%s] }
			accounts { LABROUTE { jetstream { max_file: %s }, users: [{user: labroute, password: nats-password}] } }
			`, m.name, filepath.Join(c.folder, m.name), c.routes[i].address(), strings.Join(peers, ", "), limit)
		c.must(os.WriteFile(filepath.Join(c.folder, m.name+".conf"), config, 0o600))
	}
}

func (c *chaos) linksFor(sender *chaosMember) (links []*chaosProxy) {
	for _, node := range c.nodes {
		links = append(links, c.proxy(&node.address, sender))
	}
	return links
}

func natsURL(links []*chaosProxy) string {
	var urls []string
	for _, link := range links {
		urls = append(urls, "nats://labroute:nats-password@"+link.address())
	}
	return strings.Join(urls, ",")
}

func (c *chaos) connect(links []*chaosProxy) (conn *nats.Conn, js jetstream.JetStream) {
	c.until("a connection to NATS", func() (err error) {
		conn, err = nats.Connect(
			natsURL(links),
			nats.MaxReconnects(-1),
			nats.ReconnectWait(100*time.Millisecond),
			nats.ReconnectBufSize(-1),
			nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
		)
		return err
	})
	c.conns = append(c.conns, conn)
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(3*time.Second))
	c.must(err)
	return conn, js
}

func (c *chaos) startNode(m *chaosMember) {
	at := c.launch(m, `clients at (\S+), routes at (\S+)\.\n`)
	m.address.Store(&at[0])
	m.routes.Store(&at[1])
}

func (c *chaos) startRedis() { c.launch(c.redis, `(?i)ready to accept connections`) }

func (c *chaos) startService(m *chaosMember) {
	groups := c.launch(m, `Listening on http://(\S+)\n`)
	m.address.Store(&groups[0])
}

// withStream calls use with a fresh view of a stream, until it succeeds.
func (c *chaos) withStream(name, what string, use func(context.Context, jetstream.Stream) error) {
	c.until(what, func() error {
		stream, err := c.js.Stream(c.ctx, name)
		if err != nil {
			return err
		}
		return use(c.ctx, stream)
	})
}

// leaderOf waits until every replica of a stream is current, and returns its leader.
func (c *chaos) leaderOf(name string) (leader *chaosMember) {
	c.withStream(name, "the replicas of "+name, func(_ context.Context, stream jetstream.Stream) error {
		cluster := stream.CachedInfo().Cluster
		at := slices.IndexFunc(c.nodes, func(m *chaosMember) bool { return m.name == cluster.Leader })
		if at < 0 || slices.ContainsFunc(cluster.Replicas, func(p *jetstream.PeerInfo) bool { return !p.Current }) {
			return fmt.Errorf("the leader is %q, or a replica is behind", cluster.Leader)
		}
		leader = c.nodes[at]
		return nil
	})
	return leader
}

func (c *chaos) stopServices() {
	for _, m := range c.members {
		if m.service != "" {
			c.halt(m, syscall.SIGTERM)
		}
	}
	c.expectGone(c.children, "every HiGHS child")
}

// clearStage ends whatever is left, on any outcome.
func (c *chaos) clearStage() {
	for _, conn := range c.conns {
		conn.Close()
	}
	if c.cache != nil {
		_ = c.cache.Close()
	}
	for _, m := range c.members {
		if m.cmd != nil {
			m.askToEnd(syscall.SIGKILL)
			<-m.exited
		}
	}
	for _, child := range c.children {
		if child.alive() {
			_ = child.process.Kill()
		}
	}
	for _, p := range c.proxies {
		_ = p.listener.Close()
		p.cut(true)
	}
}
