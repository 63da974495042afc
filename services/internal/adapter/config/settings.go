package config

import (
	"strings"
)

// setting is one key, its default, and how its text is read.
type setting struct {
	key, initial string
	read         func(text string) error
	// flag is the name of the flag that sets it, in the commands that have one.
	flag string
	// usage is the help of a flag that this package declares.
	usage string
	// text marks a value that YAML must not be left to read as a number.
	text bool
	// secret marks a value that may be kept in a file of its own: see [setting.inFile].
	secret bool
}

// variable is the environment variable that sets it.
func (s setting) variable() string {
	return "LABROUTE_" + strings.ToUpper(strings.ReplaceAll(s.key, ".", "_"))
}

// settings lists every setting, each reading into c. Tests keep
// configs/labroute.yaml and docs/operator/settings.md in step with it.
func settings(c *Config) []setting {
	return append([]setting{
		{key: "listen", flag: "listen", read: address(&c.Listen)},
		{key: "data", flag: "data", initial: "./labroute-data", read: required(&c.Data), text: true},
		{key: "admin_token", read: secret(&c.AdminToken), text: true, secret: true},
		{key: "max_body", initial: "64MiB", read: size(&c.MaxBody, 1<<10)},
		{key: "limits.rate", initial: "5000", read: whole(&c.Limits.Rate, 0, 10_000_000)},
		{key: "limits.streams", initial: "20000", read: whole(&c.Limits.Streams, 0, 10_000_000)},
		{key: "log.level", initial: "info", read: level(&c.Log.Level)},
		{key: "log.format", initial: "text", read: logFormat(&c.Log.JSON)},
		{key: "tls.cert_file", read: anyText(&c.TLS.Cert), text: true},
		{key: "tls.key_file", read: anyText(&c.TLS.Key), text: true},
		{key: "metrics.token", read: secret(&c.MetricsToken), text: true, secret: true},
		{key: "retention.days", initial: "0", read: whole(&c.RetentionDays, 0, 36_500)},
		{key: "nats.url", read: urls(&c.NATS.URL, "nats", "tls", "ws", "wss"), secret: true},
		{key: "nats.creds_file", read: anyText(&c.NATS.CredsFile), text: true},
		{key: "nats.ca_file", read: anyText(&c.NATS.TLS.CA), text: true},
		{key: "nats.cert_file", read: anyText(&c.NATS.TLS.Cert), text: true},
		{key: "nats.key_file", read: anyText(&c.NATS.TLS.Key), text: true},
		{key: "nats.listen", read: address(&c.NATS.Listen)},
		{key: "nats.websocket", read: address(&c.NATS.WebSocket)},
		{key: "nats.callout_seed", read: accountSeed(&c.NATS.CalloutSeed), text: true, secret: true},
		{key: "nats.callout_account", initial: "LABROUTE", read: required(&c.NATS.CalloutAccount), text: true},
		{key: "nats.replicas", initial: "1", read: whole(&c.NATS.Replicas, 1, 5)},
		{key: "redis.url", read: oneURL(&c.RedisURL, "redis", "rediss", "unix"), secret: true},
		{key: "redis.ca_file", read: anyText(&c.RedisTLS.CA), text: true},
		{key: "redis.cert_file", read: anyText(&c.RedisTLS.Cert), text: true},
		{key: "redis.key_file", read: anyText(&c.RedisTLS.Key), text: true},
		{key: "highs.path", read: anyText(&c.HiGHSPath), text: true},
		{key: "solver.engine", initial: "auto", read: oneOf(&c.Solver.Engine, "auto", "search", "mip", "routes")},
		{key: "solver.time_limit", initial: "10s", read: duration(&c.Solver.TimeLimit)},
		{key: "solver.threads", initial: "0", read: whole(&c.Solver.Threads, 0, 1024)},
		{key: "solver.memory_limit", initial: "4GiB", read: size(&c.Solver.MemoryLimit, 64<<20)},
		{key: "solver.concurrency", initial: "4", read: whole(&c.Solver.Concurrency, 1, 256)},
		{key: "map.tile_url", read: tileURL(&c.Map.TileURL), text: true},
		{key: "map.attribution", read: anyText(&c.Map.Attribution), text: true},
		{key: "alerts.webhook_url", read: oneURL(&c.Alerts.WebhookURL, "https", "http"), secret: true},
		{key: "alerts.webhook_secret", read: secret(&c.Alerts.WebhookSecret), text: true, secret: true},
		{
			key:     "server",
			flag:    "server",
			initial: "http://127.0.0.1:8080",
			read:    oneURL(&c.Client.Server, "http", "https"),
		},
		{key: "token", flag: "token", read: secret(&c.Client.Token), text: true, secret: true},
		{key: "ca_file", flag: "ca-file", read: anyText(&c.Client.CAFile), text: true},
		{key: "network", flag: "network", initial: "default", read: required(&c.Client.Network), text: true},
	}, osrmSettings(&c.OSRM)...)
}
