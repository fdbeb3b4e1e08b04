package honeymoney_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/honeymoney"
)

// An identity hands out the tokens t1, t2 and so on. Its API accepts only the one numbered accepted.
type identity struct {
	issued, accepted, calls atomic.Int32
	refusal                 http.HandlerFunc
}

func (id *identity) client(t *testing.T) *honeymoney.Client {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch {
		case r.URL.Path != "/token":
			if id.calls.Add(1); r.Header.Get("Authorization") != fmt.Sprint("Bearer t", id.accepted.Load()) {
				w.WriteHeader(http.StatusUnauthorized)
			}
			io.WriteString(w, `{"balance":1}`)
		case id.refusal != nil:
			id.refusal(w, r)
		default:
			assert.Equal(t, "client_credentials shop hunter2", r.FormValue("grant_type")+" "+r.FormValue("client_id")+" "+r.FormValue("client_secret"))
			fmt.Fprintf(w, `{"access_token":"t%d","expires_in":3600,"token_type":"Bearer"}`, id.issued.Add(1))
		}
	}))
	t.Cleanup(server.Close)
	client, err := honeymoney.New(honeymoney.Credentials{APISecret: "sign", ClientID: "shop", ClientSecret: "hunter2", TokenURL: server.URL + "/token"},
		honeymoney.WithBaseURL(server.URL), honeymoney.WithRetries(0))
	require.NoError(t, err)
	return client
}

func TestManyCallersShareOneTokenAndOneRenewal(t *testing.T) {
	var id identity
	client := id.client(t)
	for round := range int32(2) {
		id.accepted.Store(round + 1)
		var calls sync.WaitGroup
		for range 32 {
			calls.Go(func() {
				_, err := client.GetBalance(t.Context())
				assert.NoError(t, err)
			})
		}
		calls.Wait()
		assert.Equal(t, round+1, id.issued.Load())
	}
}

func TestATokenIsRenewedOnlyOnce(t *testing.T) {
	var id identity
	err := id.client(t).CancelTransaction(t.Context(), 1)
	require.ErrorIs(t, err, auth.ErrAuthentication)
	assert.EqualValues(t, 2, id.calls.Load())
}

func TestAWriteWithoutATokenDidNotHappen(t *testing.T) {
	for status, want := range map[int]string{401: "check ClientID", 503: "HTTP 503", 307: "HTTP 307"} {
		id := identity{refusal: func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(status)
			io.WriteString(w, `{"error":"invalid_client","error_description":"hunter2 is wrong"}`)
		}}
		err := id.client(t).CancelTransaction(t.Context(), 1)
		require.ErrorContains(t, err, want)
		require.NotErrorIs(t, err, auth.ErrOutcomeUnknown)
		assert.NotContains(t, err.Error(), "hunter2")
		assert.Zero(t, id.calls.Load())
	}
}
