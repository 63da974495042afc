// Package config reads labroute's settings. A flag beats a LABROUTE_ variable,
// which beats the config file, which beats the default.
package config

import (
	"log/slog"
	"time"
)

// Config holds every setting, checked. The table in settings.go names them.
type Config struct {
	// Listen is empty if each service is to use its own default.
	Listen     string
	Data       string
	AdminToken string
	// MaxBody is in bytes.
	MaxBody int64
	Limits  Limits
	Log     Log
	// TLS is the certificate of every port that the process opens. It has no CA.
	TLS TLS
	// MetricsToken is empty if /metrics is open to all.
	MetricsToken string
	// RetentionDays is 0 to keep every day.
	RetentionDays int
	NATS          NATS
	// RedisURL is empty for no cache.
	RedisURL  string
	RedisTLS  TLS
	HiGHSPath string
	Solver    Solver
	OSRM      OSRM
	Map       Map
	Alerts    Alerts
	Client    Client
}

// Limits bounds what callers can ask of one process. 0 is no limit.
type Limits struct {
	// Rate is the calls a second that one token may make.
	Rate int
	// Streams is the open streams of all tokens together.
	Streams int
}

// Log says what is logged, and how.
type Log struct {
	Level slog.Level
	JSON  bool
}

// TLS names PEM files. Any may be empty, but Cert and Key go together.
type TLS struct {
	// CA takes the place of the system's authorities.
	CA        string
	Cert, Key string
}

// NATS says which NATS server is used.
type NATS struct {
	// URL is empty for the embedded server.
	URL string
	// Listen is the embedded server's address, or empty for no port.
	Listen string
	// WebSocket is the same for its WebSocket port.
	WebSocket string
	Replicas  int
	// CalloutSeed is empty unless an outside server asks this process about its
	// clients. CalloutAccount is the account there that holds the streams.
	CalloutSeed, CalloutAccount string
	// CredsFile and TLS are for an outside server.
	CredsFile string
	TLS       TLS
}

// Solver tunes the solver service.
type Solver struct {
	Engine    string
	TimeLimit time.Duration
	// Threads is 0 for every core.
	Threads int
	// MemoryLimit is in bytes.
	MemoryLimit int64
	Concurrency int
}

// Map says where the console's map gets its tiles.
type Map struct {
	// TileURL is empty for no tiles.
	TileURL, Attribution string
}

// Alerts says where alerts go, beside NATS.
type Alerts struct {
	// WebhookURL is empty for no webhook.
	WebhookURL, WebhookSecret string
}

// Client says which server the client commands call.
type Client struct {
	Server  string
	Token   string
	Network string
	// CAFile is empty to trust the system's authorities.
	CAFile string
}
