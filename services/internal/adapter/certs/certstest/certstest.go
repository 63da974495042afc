// Package certstest is a private certificate authority for tests.
package certstest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/rig"
)

// Authority signs certificates.
type Authority struct {
	t    testing.TB
	file string
	cert *x509.Certificate
	key  *ecdsa.PrivateKey
}

// New makes an authority.
func New(t testing.TB) *Authority {
	a := &Authority{t: t}
	a.cert = &x509.Certificate{
		Subject:               pkix.Name{CommonName: "test authority"},
		NotAfter:              time.Now().Add(time.Hour),
		IsCA:                  true,
		BasicConstraintsValid: true,
		KeyUsage:              x509.KeyUsageCertSign,
	}
	a.file = a.sign(a.cert).Cert
	return a
}

// Issue writes a certificate for 127.0.0.1, good for a server or a client, to new files.
func (a *Authority) Issue(name string, lasts time.Duration) config.TLS {
	return a.sign(&x509.Certificate{
		Subject:     pkix.Name{CommonName: name},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotAfter:    time.Now().Add(lasts),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	})
}

func (a *Authority) sign(template *x509.Certificate) config.TLS {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	rig.Must(a.t, err)
	if a.key == nil {
		a.key = key
	}
	template.NotBefore = time.Now().Add(-48 * time.Hour)
	cert, err := x509.CreateCertificate(rand.Reader, template, a.cert, &key.PublicKey, a.key)
	rig.Must(a.t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	rig.Must(a.t, err)
	return config.TLS{CA: a.file, Cert: a.write("CERTIFICATE", cert), Key: a.write("PRIVATE KEY", private)}
}

func (a *Authority) write(kind string, data []byte) string {
	path := filepath.Join(a.t.TempDir(), "file.pem")
	rig.Must(a.t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}), 0o600))
	return path
}
