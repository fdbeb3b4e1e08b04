// Package clienttest holds what the tests of several packages share.
package clienttest

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"net/http"
	"slices"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/sandbox"
)

// StartInEnv starts a sandbox, and points the test's environment at it.
func StartInEnv(t *testing.T, opts ...sandbox.Option) *sandbox.Server {
	t.Helper()
	box := sandbox.Start(t, opts...)
	for name, value := range box.Env() {
		t.Setenv(name, value)
	}
	return box
}

// UTF16 returns text as a Windows editor saves it, but adds no byte-order mark.
func UTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// Transport makes a function an http.RoundTripper.
type Transport func(*http.Request) (*http.Response, error)

// RoundTrip calls the function.
func (f Transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// A Spy records the requests that go through its Client to a sandbox. It refuses one that net/http could resend.
type Spy struct {
	Client *http.Client

	mu              sync.Mutex
	queries, bodies []string
}

// Watch returns a spy on the way to box.
func Watch(box *sandbox.Server) *Spy {
	s := &Spy{}
	s.Client = &http.Client{Transport: Transport(func(r *http.Request) (*http.Response, error) {
		if r.GetBody != nil {
			return nil, errors.New("the request has GetBody, with which net/http could send it again")
		}
		var body []byte
		if r.Body != nil {
			var err error
			if body, err = io.ReadAll(r.Body); err != nil {
				return nil, err
			}
			r.Body = io.NopCloser(bytes.NewReader(body))
		}
		s.mu.Lock()
		s.queries, s.bodies = append(s.queries, r.URL.RawQuery), append(s.bodies, string(body))
		s.mu.Unlock()
		return box.HTTPClient().Transport.RoundTrip(r)
	})}
	return s
}

// Queries returns the query of each request so far, as sent.
func (s *Spy) Queries() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.queries)
}

// Bodies returns the body of each request so far.
func (s *Spy) Bodies() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.bodies)
}

// Replies returns a 200 for each body.
func Replies(bodies ...string) []sandbox.Reply {
	replies := make([]sandbox.Reply, len(bodies))
	for i, body := range bodies {
		replies[i].Body = body
	}
	return replies
}

// Collect runs an iterator to its end or its error.
func Collect[T any](seq iter.Seq2[T, error]) (items []T, _ error) {
	for item, err := range seq {
		if err != nil {
			return items, err
		}
		items = append(items, item)
	}
	return items, nil
}

// Failure returns the *auth.Error that err must be.
func Failure(t *testing.T, err error) *auth.Error {
	t.Helper()
	var failed *auth.Error
	require.ErrorAs(t, err, &failed)
	return failed
}
