package webhook_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/webhook"
)

// plain takes a body for the event and its id, and any body but "forged" for signed.
var plain = webhook.Scheme[string]{
	Name: "plain",
	Check: func(_ *http.Request, body, _ []byte) (time.Time, error) {
		if string(body) == "forged" {
			return time.Time{}, auth.ErrBadSignature
		}
		return time.Time{}, nil
	},
	Decode: func(_ *http.Request, body []byte) (*string, string, error) {
		return new(string(body)), string(body), nil
	},
}

// deliveries returns a function that delivers an event to handle and returns the status.
func deliveries(t *testing.T, config webhook.Config, handle func(context.Context, *string) error) func(event string) int {
	t.Helper()
	config.Secrets = []string{"secret"}
	receiver, err := webhook.NewReceiver(plain, config)
	require.NoError(t, err)
	return func(event string) int {
		w := httptest.NewRecorder()
		receiver.Handler(handle).ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(event)))
		return w.Code
	}
}

func TestARepeatIsDroppedOnlyAfterASuccess(t *testing.T) {
	calls := 0
	deliver := deliveries(t, webhook.Config{}, func(context.Context, *string) error {
		switch calls++; calls {
		case 1:
			return errors.New("the database is down")
		case 2:
			panic("a bug")
		}
		return nil
	})
	assert.Equal(t, 500, deliver("a"))
	assert.Panics(t, func() { deliver("a") })
	assert.Equal(t, 200, deliver("a"))
	assert.Equal(t, 200, deliver("a"))
	assert.Equal(t, 3, calls)
	assert.Equal(t, 200, deliver("b"))
	assert.Equal(t, 4, calls)
}

func TestAnOverlappingDeliveryIsAskedToComeBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		calls := 0
		deliver := deliveries(t, webhook.Config{}, func(context.Context, *string) error {
			calls++
			time.Sleep(time.Second)
			return nil
		})
		first := make(chan int)
		go func() { first <- deliver("a") }()
		synctest.Wait()
		assert.Equal(t, 503, deliver("a"))
		assert.Equal(t, 200, <-first)
		time.Sleep(71 * time.Hour)
		assert.Equal(t, 200, deliver("a"))
		assert.Equal(t, 1, calls)
	})
}

func TestRefusedDeliveriesNeverReachTheHandler(t *testing.T) {
	full := auth.NewMemoryStore(1)
	_, err := full.Add(t.Context(), "other", time.Hour)
	require.NoError(t, err)
	deliver := deliveries(t, webhook.Config{Store: full, MaxBodyBytes: 6}, func(context.Context, *string) error {
		t.Error("the handler ran")
		return nil
	})
	assert.Equal(t, 401, deliver("forged"))
	assert.Equal(t, 413, deliver("too long"))
	assert.Equal(t, 503, deliver("a"))
}

func TestAnEmptySecretIsRefused(t *testing.T) {
	_, err := webhook.NewReceiver(plain, webhook.Config{Secrets: []string{"", " \n"}})
	require.ErrorContains(t, err, "Secrets is empty")
}

func TestARefusalNamesAMiddlewareThatTookTheBody(t *testing.T) {
	strict := plain
	strict.Check = func(*http.Request, []byte, []byte) (time.Time, error) { return time.Time{}, auth.ErrBadSignature }
	receiver, err := webhook.NewReceiver(strict, webhook.Config{Secrets: []string{"secret"}})
	require.NoError(t, err)
	for _, test := range []struct {
		want       string
		chunked    bool
		middleware func(*http.Request)
	}{
		{"does not match$", false, func(*http.Request) {}},
		{"does not match$", true, func(*http.Request) {}},
		{"already read", false, func(r *http.Request) { io.Copy(io.Discard, r.Body) }},
		{"already read", true, func(r *http.Request) { io.Copy(io.Discard, r.Body) }},
		{"already read", false, func(r *http.Request) { r.Body.Close() }},
		{"has 3 bytes but 5 were sent", false, func(r *http.Request) { io.Copy(io.Discard, io.LimitReader(r.Body, 2)) }},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			test.middleware(r)
			_, err := receiver.Verify(r)
			assert.Regexp(t, test.want, err)
		}))
		r, err := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL, strings.NewReader("event"))
		require.NoError(t, err)
		if test.chunked {
			r.ContentLength = -1
		}
		resp, err := server.Client().Do(r)
		require.NoError(t, err)
		resp.Body.Close()
		server.Close()
	}
}

func TestTheReasonOfTheSecretThatFitsIsKept(t *testing.T) {
	scheme := plain
	scheme.Check = func(_ *http.Request, _, secret []byte) (time.Time, error) {
		return time.Time{}, map[string]error{"new": auth.ErrStale, "old": auth.ErrBadSignature}[string(secret)]
	}
	receiver, err := webhook.NewReceiver(scheme, webhook.Config{Secrets: []string{"new", "old"}})
	require.NoError(t, err)
	_, err = receiver.Verify(httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", nil))
	require.ErrorIs(t, err, auth.ErrStale)
}

func TestASendersTextIsEscapedAndMasked(t *testing.T) {
	const text, want = "\x1b[2J\u202e secret 4111111111111111\n", `\x1b[2J\u202e [redacted] [redacted]\n`
	var log bytes.Buffer
	deliveries(t, webhook.Config{Logger: slog.New(slog.NewJSONHandler(&log, nil))}, func(_ context.Context, event *string) error { return errors.New(*event) })(text)
	var record struct{ Error string }
	require.NoError(t, json.Unmarshal(log.Bytes(), &record))
	assert.Equal(t, want, record.Error)

	echo := plain
	echo.Decode = func(_ *http.Request, body []byte) (*string, string, error) { return nil, "", errors.New(string(body)) }
	receiver, err := webhook.NewReceiver(echo, webhook.Config{Secrets: []string{"secret"}})
	require.NoError(t, err)
	_, err = receiver.Verify(httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(text)))
	require.ErrorIs(t, err, auth.ErrUndecodable)
	require.ErrorContains(t, err, want)
}
