package acme

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/countersign/countersign/auth"
	"github.com/stretchr/testify/require"
)

//go:generate go tool oapi-codegen -generate types,client -package acme -o client.gen.go openapi.yaml

var scheme = auth.Scheme{
	Name: "acme",
	Write: func(w *bufio.Writer, m *auth.Message) {
		fmt.Fprintf(w, "%s\n%s\n%s %s?%s\n%s", m.Timestamp, m.Nonce, m.Method, m.Path, m.Query, m.Body)
	},
	Fields: []auth.Field{{In: auth.InHeader, Name: "Authorization", Value: "Acme {key}:{time}:{nonce}:{signature}"}},
}

func TestALostReplyIsAskedForAgainUnderTheSameKey(t *testing.T) {
	verifier, err := auth.NewVerifier(scheme, "secret", auth.VerifierConfig{})
	require.NoError(t, err)
	keys := make(chan string, 10)
	server := httptest.NewServer(verifier.Middleware(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if keys <- r.Header.Get("Acme-Request-Id"); len(keys) == 1 {
			panic(http.ErrAbortHandler) // the payment is made, and its reply is lost
		}
		w.WriteHeader(http.StatusCreated)
	})))
	defer server.Close()

	signer, err := auth.NewSigner(scheme, "key", "secret")
	require.NoError(t, err)
	ops := auth.Operations{{Name: "Pay", Method: "POST", Path: "/payments", Retry: auth.Keyed}}
	doer, err := auth.NewDoer(auth.Config{BaseURL: server.URL, Sign: signer.Edit, Operations: ops, IdempotencyHeader: "Acme-Request-Id"})
	require.NoError(t, err)
	client, err := NewClientWithResponses(server.URL, WithHTTPClient(doer))
	require.NoError(t, err)

	reply, err := client.PayWithResponse(t.Context(), PayJSONRequestBody{Cents: 500})
	require.NoError(t, err)
	require.Equal(t, http.StatusCreated, reply.StatusCode())
	require.Len(t, keys, 2)
	first := <-keys
	require.True(t, first != "" && first == <-keys, "both attempts must carry one key, or Acme would pay twice")
}
