// Package payload tells a request body's kind, and hands one from a typed client to the doer without copying it.
package payload

import (
	"bytes"
	"net/http"
	"strings"
)

// Bytes is a request body that is already in memory.
type Bytes struct {
	bytes.Reader
	data []byte
}

// New returns a body that reads data, which must not change afterwards.
func New(data []byte) *Bytes {
	b := &Bytes{data: data}
	b.Reset(data)
	return b
}

// All returns the whole body, however much of it has been read.
func (b *Bytes) All() []byte { return b.data }

// Close does nothing.
func (*Bytes) Close() error { return nil }

// IsMultipart reports whether a request with these headers has a multipart/form-data body.
func IsMultipart(h http.Header) bool {
	const mediaType = "multipart/form-data"
	v := h["Content-Type"]
	return len(v) > 0 && len(v[0]) >= len(mediaType) && strings.EqualFold(v[0][:len(mediaType)], mediaType)
}
