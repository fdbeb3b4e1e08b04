package auth_test

import (
	"bytes"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/http2"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/internal/schemes"
)

func signingClient(t *testing.T, scheme auth.Scheme, url string, next http.RoundTripper) *http.Client {
	t.Helper()
	transport, err := newSigner(t, scheme).Transport(url, next)
	require.NoError(t, err)
	return &http.Client{Transport: transport}
}

// Pitfall: go-retryablehttp's GetBody returns the very reader that Body is, if that can seek.
func TestTransportSignsEveryTryOfAUsersRetryingClient(t *testing.T) {
	var upload bytes.Buffer
	form := multipart.NewWriter(&upload)
	file, err := form.CreateFormFile("file", "a.txt")
	require.NoError(t, err)
	io.WriteString(file, "content")
	require.NoError(t, form.Close())

	for _, scheme := range schemes.All() {
		for contentType, body := range map[string]string{"application/json": `{"amount":1}`, form.FormDataContentType(): upload.String()} {
			verified := func(status int) http.HandlerFunc {
				return newVerifier(t, scheme, auth.VerifierConfig{}).Middleware(answer(status, "done")).ServeHTTP
			}
			server := script(t, false, verified(503), verified(200))
			client := retryablehttp.NewClient()
			client.HTTPClient, client.Logger, client.RetryWaitMin, client.RetryWaitMax = signingClient(t, scheme, server.URL, nil), nil, 0, 0
			req, err := retryablehttp.NewRequestWithContext(t.Context(), "POST", server.URL+"/orders?a=1", strings.NewReader(body))
			require.NoError(t, err)
			req.Header.Set("Content-Type", contentType)

			resp, err := client.Do(req)
			require.NoError(t, err, "%s, %s", scheme.Name, contentType)
			got, err := io.ReadAll(resp.Body)
			require.NoError(t, errors.Join(err, resp.Body.Close()))
			assert.Equal(t, "done", string(got), scheme.Name)
			assert.Equal(t, "a=1", resp.Request.URL.RawQuery)
			assert.Len(t, req.Header, 1, "the caller's request is not changed")
			require.Len(t, server.requests(), 2)
			for _, r := range server.requests() {
				assert.Equal(t, body, r.body)
			}
		}
	}
}

func TestTransportKeepsCredentialsFromOtherOriginsAndErrors(t *testing.T) {
	other := script(t, false)
	server := script(t, false, answer(307, "", "Location", other.URL))
	_, err := signingClient(t, auth.CXPay(), server.URL, nil).Do(newRequest(t.Context(), t, "POST", server.URL, "{}")) //nolint:bodyclose // there is none
	require.ErrorContains(t, err, "another origin")
	assert.Empty(t, other.requests())

	echo := clienttest.Transport(func(r *http.Request) (*http.Response, error) { return nil, errors.New(r.URL.String()) })
	_, err = signingClient(t, auth.YandexRouting(), server.URL, echo).Do(newRequest(t.Context(), t, "GET", server.URL, "")) //nolint:bodyclose // there is none
	require.ErrorContains(t, err, "apikey=[redacted]")

	_, err = newSigner(t, auth.CXPay()).Transport("provider.example", nil)
	require.ErrorContains(t, err, "the base URL must be")
}

func TestTransportRepeatsNoNonceAndNoWrite(t *testing.T) {
	for method, want := range map[string]int{"GET": 3, "PUT": 2} {
		server, finish := rawHTTP2(t, func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeProtocol) })
		client := signingClient(t, auth.CXPay(), server.URL, server.Client().Transport)
		for range 2 {
			if resp, err := client.Do(newRequest(t.Context(), t, method, server.URL, "")); err == nil {
				resp.Body.Close()
			}
		}
		nonces := finish()
		require.Len(t, nonces, want, method)
		assert.NotEqual(t, nonces[want-2], nonces[want-1])
	}
}

func TestADoerIsATransport(t *testing.T) {
	server := script(t, false, drop, answer(200, "read"), drop)
	client := &http.Client{Transport: server.doer(t)}
	resp, err := client.Do(newRequest(t.Context(), t, "GET", server.URL, ""))
	require.NoError(t, err)
	defer resp.Body.Close()
	got, err := io.ReadAll(resp.Body)
	require.NoError(t, err)
	assert.Equal(t, "read", string(got))

	_, err = client.Do(newRequest(t.Context(), t, "POST", server.URL, "{}")) //nolint:bodyclose // there is none
	require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
	assert.Equal(t, 3, server.distinct("X-Nonce"))
}

func TestAnOuterClientsTimeoutLeavesTheOutcomeUnknown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		doer := newDoer(t, memoryURL, func(c *auth.Config) {
			c.HTTPClient = &http.Client{Transport: clienttest.Transport(func(r *http.Request) (*http.Response, error) {
				<-r.Context().Done()
				return nil, r.Context().Err()
			})}
		})
		client := &http.Client{Transport: doer, Timeout: 5 * time.Second}
		_, err := client.Do(newRequest(t.Context(), t, "POST", memoryURL, "{}")) //nolint:bodyclose // there is none
		require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
	})
}
