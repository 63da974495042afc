package certs

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"

	"github.com/labroute/labroute/services/internal/adapter/config"
)

// ForClient returns a configuration that trusts files.CA and presents
// files.Cert, or nil if no file is set. The logger is needed only with Cert.
func ForClient(prefix string, files config.TLS, logger *slog.Logger) (*tls.Config, error) {
	if files == (config.TLS{}) {
		return nil, nil
	}
	c := &tls.Config{MinVersion: tls.VersionTLS12}
	if files.CA != "" {
		data, err := readPEM(prefix+"ca_file", files.CA)
		if err != nil {
			return nil, err
		}
		c.RootCAs = x509.NewCertPool()
		if !c.RootCAs.AppendCertsFromPEM(data) {
			return nil, fmt.Errorf("%sca_file: %s holds no certificate in PEM", prefix, files.CA)
		}
	}
	pair, err := OpenPair(prefix, files, logger)
	if err != nil {
		return nil, err
	}
	if pair != nil {
		c.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return pair.get(), nil }
	}
	return c, nil
}
