// Package payload holds what passes between a typed client and its doer, outside the public API:
// bodies that need no copying, and what the journal knows of an idempotency key.
package payload

import (
	"bytes"
	"context"
	"fmt"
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

// Response returns the answer to req whose body has been read already.
func Response(req *http.Request, status int, header http.Header, body []byte) *http.Response {
	return &http.Response{
		Status: fmt.Sprintf("%d %s", status, http.StatusText(status)), StatusCode: status,
		Proto: "HTTP/1.1", ProtoMajor: 1, ProtoMinor: 1,
		Header: header, Body: New(body), ContentLength: int64(len(body)), Request: req,
	}
}

type newKey struct{}

// WithNewKey tells the doer that no earlier call has had an effect under this idempotency key.
func WithNewKey(ctx context.Context, key string) context.Context {
	return context.WithValue(ctx, newKey{}, key)
}

// KeyIsNew reports whether WithNewKey vouched for key.
func KeyIsNew(ctx context.Context, key string) bool { return ctx.Value(newKey{}) == key }
