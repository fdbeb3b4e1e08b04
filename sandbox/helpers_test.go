package sandbox_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/sandbox"
	"github.com/countersign/countersign/webhook"
)

// must returns the result of a call that a test needs to succeed: must(client.GetMe(ctx))(t).
func must[T any](result T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		require.NoError(t, err)
		return result
	}
}

// failure returns the error of a call alone.
func failure[T any](_ T, err error) error { return err }

// control posts to one of the sandbox's own routes, and returns the status.
func control(t *testing.T, box *sandbox.Server, path string) int {
	t.Helper()
	req := must(http.NewRequestWithContext(t.Context(), http.MethodPost, box.URL+"/_sandbox/"+path, nil))(t)
	resp, err := box.HTTPClient().Do(req)
	require.NoError(t, err)
	defer resp.Body.Close()
	return resp.StatusCode
}

// listen points a provider's webhooks at a real receiver, and returns the events that it accepts.
func listen[E any](t *testing.T, box *sandbox.Server, provider sandbox.Provider, open func(webhook.Config) (*webhook.Receiver[E], error)) <-chan *E {
	t.Helper()
	receiver := must(open(webhook.Config{Secrets: []string{box.WebhookSecret(provider)}}))(t)
	events := make(chan *E, 10)
	shop := httptest.NewServer(receiver.Handler(func(_ context.Context, e *E) error { events <- e; return nil }))
	t.Cleanup(shop.Close)
	require.NoError(t, box.SetWebhookURL(provider, shop.URL))
	return events
}

// delivered returns the next event, which has arrived by the time that Complete or Fail returns.
func delivered[E any](t *testing.T, events <-chan E) E {
	t.Helper()
	require.NotEmpty(t, events, "nothing was delivered")
	return <-events
}

// each returns one field of every item.
func each[T, F any](items []T, field func(T) F) []F {
	fields := []F{}
	for _, item := range items {
		fields = append(fields, field(item))
	}
	return fields
}
