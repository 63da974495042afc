// Package certs turns the TLS settings into configurations, and follows
// certificates that are renewed on disk.
//
// Its errors name the settings, whose keys start with a prefix such as "nats.".
package certs

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/config"
)

// reloadEvery is how often, at most, a pair's files are read.
const reloadEvery = time.Second

// Pair is a certificate and its key, as their files last held them. It is safe
// for concurrent use.
type Pair struct {
	prefix string
	files  config.TLS
	logger *slog.Logger

	mu       sync.Mutex
	lastRead time.Time
	current  *tls.Certificate
	// failure is the error that was last logged, or empty once the files are good again.
	failure string
}

// OpenPair reads files.Cert and files.Key. It returns nil if neither is set.
func OpenPair(prefix string, files config.TLS, logger *slog.Logger) (*Pair, error) {
	if files.Cert == "" && files.Key == "" {
		return nil, nil
	}
	if files.Cert == "" || files.Key == "" {
		return nil, fmt.Errorf(
			"%[1]scert_file and %[1]skey_file go together: set both, to the same file if it holds both", prefix)
	}
	p := &Pair{prefix: prefix, files: files, logger: logger, lastRead: time.Now()}
	var err error
	if p.current, err = p.read(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Pair) read() (*tls.Certificate, error) {
	certPEM, err := readPEM(p.prefix+"cert_file", p.files.Cert)
	if err != nil {
		return nil, err
	}
	keyPEM, err := readPEM(p.prefix+"key_file", p.files.Key)
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(certPEM, keyPEM)
	if err != nil {
		return nil, fmt.Errorf(
			"%[1]scert_file and %[1]skey_file must be a certificate and its unencrypted key, in PEM: %w",
			p.prefix, err)
	}
	return &pair, nil
}

// get returns the newest good pair. A renewal writes two files, so for a moment
// they may not match.
func (p *Pair) get() *tls.Certificate {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Since(p.lastRead) < reloadEvery {
		return p.current
	}
	p.lastRead = time.Now()
	fresh, err := p.read()
	if err != nil {
		if err.Error() != p.failure {
			p.logger.Warn("the certificate's files cannot be used; the last good one serves", "error", err)
		}
		p.failure = err.Error()
		return p.current
	}
	if !fresh.Leaf.Equal(p.current.Leaf) {
		p.logger.Info("loaded a new certificate", "file", p.files.Cert, "expires", fresh.Leaf.NotAfter)
	}
	p.current = fresh
	p.failure = ""
	return fresh
}

// Leaf returns the certificate in use.
func (p *Pair) Leaf() *x509.Certificate { return p.get().Leaf }

// ForServer returns a new configuration that presents the pair, or nil for a nil pair.
func (p *Pair) ForServer() *tls.Config {
	if p == nil {
		return nil
	}
	return &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return p.get(), nil },
	}
}

func readPEM(key, path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return bytes.TrimPrefix(data, []byte("\ufeff")), nil
}
