package rediscache

import (
	"crypto/tls"
	"errors"
)

// OpenTLS is [Open] with the authorities and the client certificate of trust,
// which may be nil.
func OpenTLS(address string, trust *tls.Config) (*Cache, error) {
	c, err := Open(address)
	if err != nil || trust == nil {
		return c, err
	}
	dialled := c.client.Options().TLSConfig // it has the server's name from the URL
	if dialled == nil {
		c.Close()
		return nil, errors.New("redis.ca_file and redis.cert_file need TLS: begin redis.url with rediss://")
	}
	dialled.RootCAs = trust.RootCAs
	dialled.GetClientCertificate = trust.GetClientCertificate
	return c, nil
}
