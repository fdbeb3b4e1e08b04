package webhook_test

import (
	"context"
	"errors"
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
