package api

// HasHeader reports whether the call came with a header.
func (c *Call) HasHeader(name string) bool { return c.request.Header.Get(name) != "" }

// Send answers at once, for a handler whose status is not always its route's.
// Location, if not empty, is that header. What the handler returns is not sent.
func (c *Call) Send(status int, location string, f File) {
	if location != "" {
		c.writer.Header().Set("Location", location)
	}
	c.sent = status
	writeFile(c.writer, status, f)
}
