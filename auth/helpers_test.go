package auth_test

import (
	"context"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

// secret is valid as text, as Base64 and as hex, so it suits every scheme.
const (
	apiKey = "key-0123456789"
	secret = "00112233445566778899aabbccddeeff"
)

var (
	read  = &auth.Operation{Name: "Read", Retry: auth.Safe, ReadOnly: true}
	keyed = &auth.Operation{Name: "Keyed", Retry: auth.Keyed}
	once  = &auth.Operation{Name: "Once", Retry: auth.Once}
)

func newSigner(t testing.TB, scheme auth.Scheme, opts ...auth.SignerOption) *auth.Signer {
	t.Helper()
	signer, err := auth.NewSigner(scheme, apiKey, secret, opts...)
	require.NoError(t, err)
	return signer
}

func newVerifier(t testing.TB, scheme auth.Scheme, config auth.VerifierConfig) *auth.Verifier {
	t.Helper()
	verifier, err := auth.NewVerifier(scheme, secret, config)
	require.NoError(t, err)
	return verifier
}

func newRequest(ctx context.Context, t testing.TB, method, url, body string) *http.Request {
	t.Helper()
	req, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(body))
	require.NoError(t, err)
	return req
}

func at(t time.Time) func() time.Time { return func() time.Time { return t } }

// eachProtocol runs test over HTTP/1.1 and over HTTP/2.
func eachProtocol(t *testing.T, test func(t *testing.T, h2 bool)) {
	t.Helper()
	t.Run("HTTP1", func(t *testing.T) { test(t, false) })
	t.Run("HTTP2", func(t *testing.T) { test(t, true) })
}

func serve(t *testing.T, h2 bool, handler http.Handler) *httptest.Server {
	t.Helper()
	server := httptest.NewUnstartedServer(handler)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	if server.EnableHTTP2 = h2; h2 {
		server.StartTLS()
	} else {
		server.Start()
	}
	t.Cleanup(server.Close)
	return server
}

type received struct {
	header     http.Header
	body, from string
	at         time.Time
}

// A scripted server answers its nth request with its nth step, and with 200 after the last.
type scripted struct {
	*httptest.Server
	mu   sync.Mutex
	seen []received
}

func script(t *testing.T, h2 bool, steps ...http.HandlerFunc) *scripted {
	t.Helper()
	s := &scripted{}
	s.Server = serve(t, h2, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(strings.NewReader(string(body)))
		s.mu.Lock()
		n := len(s.seen)
		s.seen = append(s.seen, received{r.Header.Clone(), string(body), r.RemoteAddr, time.Now()})
		s.mu.Unlock()
		if n < len(steps) {
			steps[n](w, r)
		}
	}))
	return s
}

func (s *scripted) requests() []received {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.seen)
}

// distinct counts the different values that a header had.
func (s *scripted) distinct(header string) int {
	values := map[string]bool{}
	for _, r := range s.requests() {
		values[r.header.Get(header)] = true
	}
	return len(values)
}

func (s *scripted) doer(t *testing.T, changes ...func(*auth.Config)) *auth.Doer {
	t.Helper()
	return newDoer(t, s.URL, append([]func(*auth.Config){func(c *auth.Config) { c.HTTPClient = s.Client() }}, changes...)...)
}

// newDoer signs as CX Pay, backs off for a millisecond, and takes a body that starts with "refused" for the provider's own.
func newDoer(t *testing.T, url string, changes ...func(*auth.Config)) *auth.Doer {
	t.Helper()
	policy := auth.DefaultPolicy()
	policy.MinBackoff, policy.MaxBackoff = time.Millisecond, time.Millisecond
	config := auth.Config{Name: "test", BaseURL: url, Sign: newSigner(t, auth.CXPay()).Edit, Policy: &policy}
	config.Inspect = func(reply *auth.Reply) *auth.Failure {
		if !strings.HasPrefix(string(reply.Body), "refused") {
			return nil
		}
		return &auth.Failure{Message: string(reply.Body), Detail: io.ErrNoProgress}
	}
	for _, change := range changes {
		change(&config)
	}
	doer, err := auth.NewDoer(config)
	require.NoError(t, err)
	return doer
}

func post(t *testing.T, doer *auth.Doer, url string, op *auth.Operation) (*auth.Reply, error) {
	t.Helper()
	return doer.Send(newRequest(t.Context(), t, http.MethodPost, url+"/v1/orders", `{"amount":1}`), op)
}

// answer replies with a status, a body and header names and values in turn.
func answer(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for pair := range slices.Chunk(header, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		io.WriteString(w, body)
	}
}

func drop(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func truncate(w http.ResponseWriter, r *http.Request) {
	answer(http.StatusOK, `{"id":`, "Content-Length", "100")(w, r)
	w.(http.Flusher).Flush()
	drop(w, r)
}

func times(n int, step http.HandlerFunc) []http.HandlerFunc {
	return slices.Repeat([]http.HandlerFunc{step}, n)
}
