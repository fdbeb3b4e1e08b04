package bench_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// BenchmarkLoopback shares one client among 64 goroutines. The server, which is in the same process, refuses one call in a hundred.
func BenchmarkLoopback(b *testing.B) {
	const goroutines = 64
	for _, side := range []struct {
		name string
		open func(url string) call
	}{
		{"countersign", func(url string) call { return countersignCall(newCXPay(b, url)) }},
		{"bare", func(url string) call {
			return bareCall(&http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 2 * goroutines}}, url)
		}},
		{"bare-with-headers", func(url string) call {
			return bareCall(&http.Client{Transport: withHeaders{&http.Transport{MaxIdleConnsPerHost: 2 * goroutines}}}, url)
		}},
	} {
		b.Run(side.name, func(b *testing.B) {
			var connections, served, begun, failed atomic.Int64
			server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				io.Copy(io.Discard, r.Body)
				w.Header().Set("Content-Type", "application/json")
				if served.Add(1)%100 == 0 {
					w.WriteHeader(http.StatusBadRequest)
					io.WriteString(w, `{"error":{"code":"AMOUNT_TOO_LARGE","message":"The amount is too large."}}`)
					return
				}
				io.WriteString(w, sessionJSON)
			}))
			server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
				if state == http.StateNew {
					connections.Add(1)
				}
			}
			server.Start()
			defer server.Close()
			call := side.open(server.URL)

			defer measure(b)()
			b.ResetTimer()
			var workers sync.WaitGroup
			for range goroutines {
				workers.Go(func() {
					for begun.Add(1) <= int64(b.N) {
						if status, _ := call(context.Background()); status != "open" {
							failed.Add(1)
						}
					}
				})
			}
			workers.Wait()
			require.EqualValues(b, b.N/100, failed.Load())
			require.LessOrEqual(b, connections.Load(), int64(4*goroutines), "connections must be reused")
			b.ReportMetric(float64(connections.Load()), "conns")
		})
	}
}

// withHeaders adds fixed headers like those of a signed, keyed call. It shows what carrying them costs net/http at both ends.
type withHeaders struct{ next http.RoundTripper }

var fixedHeaders = http.Header{
	"Content-Type": {"application/json"}, "Accept": {"application/json"}, "User-Agent": {"countersign"}, "Idempotency-Key": {secret + "----"},
	"X-Key-Id": {apiKey}, "X-Timestamp": {"2026-01-15T09:00:00.000Z"}, "X-Nonce": {secret}, "X-Body-Hash": {secret + secret}, "X-Signature": {apiKey + "AAA="},
}

func (t withHeaders) RoundTrip(r *http.Request) (*http.Response, error) {
	r.Header = fixedHeaders // the request is bareCall's own, and is not used again
	return t.next.RoundTrip(r)
}
