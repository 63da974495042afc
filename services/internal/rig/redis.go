package rig

import (
	"context"
	"net"
	"os/exec"
	"strconv"
	"sync"
	"testing"

	"github.com/redis/go-redis/v9"
)

// Redis is a redis-server process on a port of its own.
type Redis struct {
	URL    string
	Client *redis.Client
	// Stop kills the server. It may be called twice.
	Stop func()
}

// StartRedis starts a server that stores nothing on disk.
func StartRedis(t testing.TB) *Redis {
	t.Helper()
	port := strconv.Itoa(FreePort(t))
	address := "127.0.0.1:" + port
	cmd := exec.Command("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", t.TempDir())
	if err := cmd.Start(); err != nil {
		t.Fatalf(`%v; "make test" installs redis-server`, err)
	}
	r := &Redis{URL: "redis://" + address, Client: redis.NewClient(&redis.Options{Addr: address})}
	r.Stop = sync.OnceFunc(func() {
		_ = r.Client.Close()
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // it fails, since the process was killed
	})
	t.Cleanup(r.Stop)
	Eventually(t, "Redis to listen", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	Must(t, r.Client.Ping(context.Background()).Err())
	return r
}
