package auth_test

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
)

// A sixth provider needs only a Scheme. It then has signing, verifying and safe retries.
func ExampleScheme() {
	acme := auth.Scheme{
		Name: "acme",
		Write: func(w *bufio.Writer, m *auth.Message) {
			w.WriteString(strings.Join([]string{m.Timestamp, m.Nonce, m.Method, m.Path, m.Query, m.BodyHash}, "|"))
		},
		HashBody:        true,
		SignatureHeader: "Acme-Signature",
		Encoding:        auth.Base64,
		KeyHeader:       "Acme-Key",
		NonceHeader:     "Acme-Nonce",
		TimestampHeader: "Acme-Time",
		TimeFormat:      auth.UnixSeconds,
		Tolerance:       time.Minute,
	}

	// The server is unavailable once, and refuses any nonce that it has seen.
	verifier, err := auth.NewVerifier(acme, "secret", auth.VerifierConfig{})
	if err != nil {
		log.Fatal(err)
	}
	statuses := []int{http.StatusServiceUnavailable, http.StatusCreated}
	server := httptest.NewServer(verifier.Middleware(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(statuses[0])
		statuses = statuses[1:]
	})))
	defer server.Close()

	signer, err := auth.NewSigner(acme, "key", "secret")
	if err != nil {
		log.Fatal(err)
	}
	// Give this to a generated client as its WithHTTPClient.
	doer, err := auth.NewDoer(auth.Config{
		Name: acme.Name, BaseURL: server.URL, Sign: signer.Edit,
		Operations: auth.Operations{{Name: "Pay", Method: "POST", Path: "/payments", Retry: auth.Keyed}},
		OnAttempt:  func(a auth.Attempt) { fmt.Println(a.Operation, a.Number, a.Status) },
	})
	if err != nil {
		log.Fatal(err)
	}
	req, _ := http.NewRequestWithContext(context.Background(), http.MethodPost, server.URL+"/payments", strings.NewReader(`{"cents":5}`))
	resp, err := doer.Do(req)
	if err != nil {
		log.Fatal(err)
	}
	resp.Body.Close()
	// Output:
	// Pay 1 503
	// Pay 2 201
}
