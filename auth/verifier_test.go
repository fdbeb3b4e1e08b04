package auth_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

func TestTheTimeWindowHasTwoSides(t *testing.T) {
	noWindow, wide := auth.WunderTrading(), auth.WunderTrading()
	noWindow.Window, wide.Window = 0, time.Hour
	now := time.Unix(1_800_000_000, 0)
	for _, test := range []struct {
		scheme auth.Scheme
		window time.Duration
	}{
		{auth.IEXExchanger(), 5 * time.Minute}, {auth.CXPay(), 5 * time.Minute},
		{auth.WunderTrading(), time.Minute}, {noWindow, 10 * time.Second}, {wide, 5 * time.Minute},
	} {
		verifier := newVerifier(t, test.scheme, auth.VerifierConfig{Clock: at(now)})
		for off, want := range map[time.Duration]error{
			test.window: nil, -test.window: nil, test.window + time.Second: auth.ErrStale, -test.window - time.Second: auth.ErrStale,
		} {
			req := sign(t, newSigner(t, test.scheme, auth.WithClock(at(now.Add(off)))), "POST", "/a", "{}")
			require.ErrorIs(t, verifier.Verify(req), want, "%s, off by %s", test.scheme.Name, off)
		}
	}
}

func TestAReplayIsRefusedForAsLongAsItsTimestampPasses(t *testing.T) {
	for _, scheme := range []auth.Scheme{auth.IEXExchanger(), auth.CXPay(), auth.WunderTrading()} {
		synctest.Test(t, func(t *testing.T) {
			ahead := max(scheme.Window, scheme.Tolerance)
			req := sign(t, newSigner(t, scheme, auth.WithClock(at(time.Now().Add(ahead)))), "POST", "/a", "")
			verifier := newVerifier(t, scheme, auth.VerifierConfig{})
			require.NoError(t, verifier.Verify(req))
			time.Sleep(2 * ahead)
			require.ErrorIs(t, verifier.Verify(req), auth.ErrReplay)
			time.Sleep(time.Second)
			require.ErrorIs(t, verifier.Verify(req), auth.ErrStale)
		})
	}
}

func TestAForgeryDoesNotUseUpANonce(t *testing.T) {
	verifier, req := newVerifier(t, auth.CXPay(), auth.VerifierConfig{}), sign(t, newSigner(t, auth.CXPay()), "GET", "/a", "")
	forged := req.Clone(t.Context())
	forged.URL.Path = "/b"
	require.ErrorIs(t, verifier.Verify(forged), auth.ErrBadSignature)
	require.NoError(t, verifier.Verify(req))
}

func TestAnUploadMustMatchItsSignedHash(t *testing.T) {
	req, _ := (&vector{Method: "POST", Target: "/a", File: "one"}).request(t)
	require.NoError(t, newSigner(t, auth.IEXExchanger()).Edit(t.Context(), req))
	other, _ := (&vector{Method: "POST", Target: "/a", File: "two"}).request(t)
	req.Body = other.Body
	req.Header.Set("Content-Type", other.Header.Get("Content-Type"))
	require.ErrorIs(t, newVerifier(t, auth.IEXExchanger(), auth.VerifierConfig{}).Verify(req), auth.ErrBadSignature)
}

func TestMiddleware(t *testing.T) {
	signer := newSigner(t, auth.CXPay())
	verifier := newVerifier(t, auth.CXPay(), auth.VerifierConfig{Store: auth.NewMemoryStore(1), MaxBodyBytes: 5})
	handler := verifier.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { io.Copy(w, r.Body) }))
	valid := sign(t, signer, "POST", "/a", "hello")
	for _, test := range []struct {
		req    *http.Request
		status int
		body   string
	}{
		{newRequest(t.Context(), t, "GET", "https://provider.example/a", ""), 401, "missing: X-Signature"},
		{sign(t, signer, "POST", "/a", "too long"), 413, "more than 5 bytes"},
		{valid, 200, "hello"},
		{sign(t, signer, "POST", "/a", "full"), 503, "could not be checked"},
	} {
		w := httptest.NewRecorder()
		handler.ServeHTTP(w, test.req)
		assert.Equal(t, test.status, w.Code)
		assert.Contains(t, w.Body.String(), test.body)
	}
}

func TestAFullStoreKeepsItsLiveKeys(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, store := t.Context(), auth.NewMemoryStore(3)
		for i, ttl := range []time.Duration{time.Hour, time.Minute, time.Hour} {
			added, err := store.Add(ctx, strconv.Itoa(i), ttl)
			require.NoError(t, err)
			require.True(t, added)
		}
		_, err := store.Add(ctx, "new", time.Hour)
		require.ErrorIs(t, err, auth.ErrStoreFull)

		time.Sleep(time.Minute)
		_, err = store.Add(ctx, "new", time.Hour)
		require.NoError(t, err)
		require.NoError(t, store.Remove(ctx, "2"))
		for key, want := range map[string]bool{"0": true, "1": false, "2": false, "new": true} {
			has, err := store.Has(ctx, key)
			require.NoError(t, err)
			assert.Equal(t, want, has, key)
		}
	})
}
