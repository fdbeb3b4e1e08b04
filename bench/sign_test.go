package bench_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	sigv4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

// BenchmarkSign takes a request that has no signing headers to one that has them all, with the real clock and a random nonce.
func BenchmarkSign(b *testing.B) {
	const query = "limit=20&cursor=abc123"
	body := []byte(requestJSON)
	run := func(name string, sign func(*http.Request) error) {
		b.Run(name, func(b *testing.B) {
			req, err := http.NewRequestWithContext(b.Context(), http.MethodPost, memoryURL+"/v1/checkout-sessions", bytes.NewReader(body))
			require.NoError(b, err)
			contentType := jsonHeader["Content-Type"]
			defer measure(b)()
			for b.Loop() {
				clear(req.Header)
				req.Header["Content-Type"], req.URL.RawQuery = contentType, query
				if err := sign(req); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	ours := func(name string, scheme auth.Scheme) {
		signer, err := auth.NewSigner(scheme, apiKey, secret)
		require.NoError(b, err)
		run(name, func(r *http.Request) error { return signer.Edit(r.Context(), r) })
	}
	ours("countersign", auth.CXPay())

	signer, credentials := sigv4.NewSigner(), aws.Credentials{AccessKeyID: apiKey, SecretAccessKey: secret}
	run("sigv4", func(r *http.Request) error {
		sum := sha256.Sum256(body)
		return signer.SignHTTP(r.Context(), credentials, r, hex.EncodeToString(sum[:]), "execute-api", "us-east-1", time.Now())
	})

	key, err := base64.StdEncoding.DecodeString(secret)
	require.NoError(b, err)
	straight := newStraightSigner(key)
	probe := httptest.NewRequestWithContext(b.Context(), http.MethodPost, "/v1/checkout-sessions?"+query, bytes.NewReader(body))
	straight.sign(probe, body)
	verifier, err := auth.NewVerifier(auth.CXPay(), secret, auth.VerifierConfig{})
	require.NoError(b, err)
	require.NoError(b, verifier.Verify(probe), "the limit must be a true signer")
	run("straight-line", func(r *http.Request) error { straight.sign(r, body); return nil })

	for _, scheme := range []auth.Scheme{auth.IEXExchanger(), auth.HoneyMoney(), auth.WunderTrading(), auth.YandexRouting()} {
		ours(scheme.Name, scheme)
	}
}
