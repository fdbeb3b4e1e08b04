package auth_test

import (
	"bufio"
	"context"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

// joined sends a nonce, a time and a window, and signs what parts gives with nothing between.
func joined(parts func(*auth.Message) string) auth.Scheme {
	scheme := ownScheme(header("Sig", "{signature}"), header("Nonce", "{nonce}"), header("Time", "{time}"), header("Window", "{window}"))
	scheme.Write = func(w *bufio.Writer, m *auth.Message) { fmt.Fprint(w, parts(m), string(m.Body)) }
	return scheme
}

func TestAReplayUnderAnotherNonceIsRefused(t *testing.T) {
	for name, test := range map[string]struct {
		method string
		scheme auth.Scheme
	}{
		"an unsigned nonce":          {"POST", joined(func(m *auth.Message) string { return m.Timestamp[len(m.Timestamp)-13:] })},
		"a zero moved into the time": {"GET", joined(func(m *auth.Message) string { return m.Nonce + m.Timestamp })},
	} {
		verifier := newVerifier(t, test.scheme, auth.VerifierConfig{})
		req := sign(t, newSigner(t, test.scheme, auth.WithNonce(func() string { return "abc0" })), test.method, "/a", "{}")
		require.NoError(t, verifier.Verify(req), name)
		req.Header.Set("Nonce", "abc")
		req.Header.Set("Time", "0"+req.Header.Get("Time"))
		require.ErrorIs(t, verifier.Verify(req), auth.ErrReplay, name)
	}
}

func TestEqualReadsWithUnsignedNoncesAreNoReplay(t *testing.T) {
	scheme := joined(func(m *auth.Message) string { return m.Timestamp })
	signer, verifier := newSigner(t, scheme, auth.WithClock(at(time.Now()))), newVerifier(t, scheme, auth.VerifierConfig{})
	for range 2 {
		require.NoError(t, verifier.Verify(sign(t, signer, http.MethodGet, "/a", "")))
	}
}

// lives notes for how long each key is to be kept.
type lives struct {
	auth.Store
	asked []time.Duration
}

func (l *lives) Add(_ context.Context, _ string, life time.Duration) (bool, error) {
	l.asked = append(l.asked, life)
	return true, nil
}

func TestARequestIsRememberedForTheLongestWindowThatAReplayCouldAskFor(t *testing.T) {
	now := at(time.Unix(1_800_000_000, 0))
	for want, scheme := range map[time.Duration]auth.Scheme{
		2 * time.Second:  joined(func(m *auth.Message) string { return m.Timestamp + m.Window }),
		61 * time.Second: joined(func(m *auth.Message) string { return m.Timestamp }),
	} {
		scheme.Window = time.Second
		store := &lives{}
		verifier := newVerifier(t, scheme, auth.VerifierConfig{Store: store, Clock: now, MaxWindow: time.Minute})
		require.NoError(t, verifier.Verify(sign(t, newSigner(t, scheme, auth.WithClock(now)), "POST", "/a", "{}")))
		assert.Equal(t, []time.Duration{want, want}, store.asked)
	}
}

func TestANonceCannotReplaceTheIdempotencyKey(t *testing.T) {
	scheme := ownScheme(header("Sig", "{signature}"), header("Key", "{key}"), header("request-id", "{nonce}"))
	server := script(t, false, drop)
	doer := server.doer(t, func(c *auth.Config) { c.Sign, c.IdempotencyHeader = newSigner(t, scheme).Edit, "Request-ID" })
	_, err := post(t, doer, server.URL, keyed)
	require.ErrorContains(t, err, "cannot be the idempotency header")
	assert.Empty(t, server.requests())
}

func TestARetryWithoutANonceWaitsForTheNextSecond(t *testing.T) {
	scheme := ownScheme(header("Sig", "{signature}"), header("Key", "{key}"), header("Time", "{time}"))
	scheme.TimeFormat = auth.UnixSeconds
	verifying := newVerifier(t, scheme, auth.VerifierConfig{}).Middleware
	server := script(t, false, verifying(http.HandlerFunc(drop)).ServeHTTP, verifying(answer(http.StatusOK, "{}")).ServeHTTP)
	_, err := post(t, server.doer(t, func(c *auth.Config) { c.Sign = newSigner(t, scheme).Edit }), server.URL, keyed)
	require.NoError(t, err)
	assert.Equal(t, 2, server.distinct("Sig"))
}
