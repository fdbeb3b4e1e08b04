// Package payload hands a request body from a typed client to the doer without copying it.
package payload

import "bytes"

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
