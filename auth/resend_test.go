package auth_test

import (
	"bytes"
	"crypto/tls"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"

	"github.com/countersign/countersign/auth"
)

// The requests that net/http sends again by itself under one fault or another.
var resendable = []struct{ method, body, key string }{
	{"GET", "", ""}, {"PUT", "", ""}, {"DELETE", "", ""}, {"POST", "", "key"}, {"POST", "{}", "key"}, {"POST", "{}", ""},
}

func resendableRequest(t *testing.T, url, method, body, key string) *http.Request {
	t.Helper()
	req := newRequest(t.Context(), t, method, url, body)
	if key != "" {
		req.Header.Set("Idempotency-Key", key)
	}
	return req
}

// Pitfall: net/http resends when a reused HTTP/1.1 connection dies.
func TestADyingConnectionRepeatsNothing(t *testing.T) {
	for _, r := range resendable {
		for op, want := range map[*auth.Operation]string{once: "unknown", keyed: "success", read: "success"} {
			server := script(t, false, answer(200, ""), drop)
			doer := server.doer(t)
			_, err := post(t, doer, server.URL, read)
			require.NoError(t, err)

			_, err = doer.Send(resendableRequest(t, server.URL, r.method, r.body, r.key), op)
			server.Close() // waits for anything still on its way
			assert.Equal(t, want, outcome(err), "%v as %s: %v", r, op.Name, err)
			assert.Len(t, server.requests(), server.distinct("X-Nonce"), "%v as %s", r, op.Name)
			if op == once {
				assert.Len(t, server.requests(), 2, r)
			}
		}
	}
}

func TestAWholePoolOfStaleConnectionsFailsNoCall(t *testing.T) {
	const pool = 8 // more than a call has retries
	for _, op := range []*auth.Operation{read, keyed} {
		var arrived sync.WaitGroup
		arrived.Add(pool)
		together := func(http.ResponseWriter, *http.Request) { arrived.Done(); arrived.Wait() }
		server := script(t, false, append(times(pool, together), times(pool, drop)...)...)
		doer := newDoer(t, server.URL)
		var calls sync.WaitGroup
		for range pool {
			calls.Go(func() {
				_, err := post(t, doer, server.URL, read)
				assert.NoError(t, err)
			})
		}
		calls.Wait()
		_, err := post(t, doer, server.URL, op)
		require.NoError(t, err)
		assert.Equal(t, 2*pool+1, server.distinct("X-Nonce"))
	}
}

// rawHTTP2 answers its second request with fault and any other with 200. It returns a way to get the nonces that arrived.
func rawHTTP2(t *testing.T, fault func(f *http2.Framer, stream uint32) error) (*httptest.Server, func() []string) {
	t.Helper()
	var mu sync.Mutex
	var nonces []string
	var ok bytes.Buffer
	require.NoError(t, hpack.NewEncoder(&ok).WriteField(hpack.HeaderField{Name: ":status", Value: "200"}))
	server := httptest.NewUnstartedServer(nil)
	server.EnableHTTP2, server.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	server.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){
		"h2": func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
			framer := http2.NewFramer(conn, conn)
			framer.ReadMetaHeaders = hpack.NewDecoder(4096, nil)
			_, err := io.CopyN(io.Discard, conn, int64(len(http2.ClientPreface)))
			if err == nil {
				err = framer.WriteSettings()
			}
			for err == nil {
				var frame http2.Frame
				frame, err = framer.ReadFrame()
				request, isRequest := frame.(*http2.MetaHeadersFrame)
				if !isRequest {
					continue
				}
				mu.Lock()
				for _, field := range request.Fields {
					if field.Name == "x-nonce" {
						nonces = append(nonces, field.Value)
					}
				}
				if len(nonces) == 2 {
					err = fault(framer, request.StreamID)
				} else {
					err = framer.WriteHeaders(http2.HeadersFrameParam{StreamID: request.StreamID, BlockFragment: ok.Bytes(), EndHeaders: true, EndStream: true})
				}
				mu.Unlock()
			}
		},
	}
	server.StartTLS()
	return server, func() []string {
		server.CloseClientConnections()
		server.Close()
		mu.Lock()
		defer mu.Unlock()
		return nonces
	}
}

// Pitfall: net/http resends when an HTTP/2 stream is reset or refused.
func TestAnHTTP2FaultRepeatsNothing(t *testing.T) {
	for name, fault := range map[string]func(*http2.Framer, uint32) error{
		"PROTOCOL_ERROR": func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeProtocol) },
		"REFUSED_STREAM": func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeRefusedStream) },
		"GOAWAY":         func(f *http2.Framer, id uint32) error { return f.WriteGoAway(id-2, http2.ErrCodeNo, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			for _, r := range resendable {
				for op, want := range map[*auth.Operation]int{once: 2, keyed: 3} {
					server, finish := rawHTTP2(t, fault)
					doer := newDoer(t, server.URL, func(c *auth.Config) { c.HTTPClient = server.Client() })
					_, err := doer.Send(newRequest(t.Context(), t, "GET", server.URL, ""), read)
					require.NoError(t, err)

					_, err = doer.Send(resendableRequest(t, server.URL, r.method, r.body, r.key), op)
					assert.Equal(t, op == keyed, err == nil, "%v as %s: %v", r, op.Name, err)
					nonces := finish()
					require.Len(t, nonces, want, "%v as %s", r, op.Name)
					assert.NotEqual(t, nonces[want-2], nonces[want-1])
				}
			}
		})
	}

	t.Run("a plain client does resend", func(t *testing.T) {
		server, finish := rawHTTP2(t, func(f *http2.Framer, id uint32) error { return f.WriteRSTStream(id, http2.ErrCodeProtocol) })
		for range 2 {
			req := newRequest(t.Context(), t, "PUT", server.URL, "")
			require.NoError(t, newSigner(t, auth.CXPay()).Edit(t.Context(), req))
			resp, err := server.Client().Do(req)
			require.NoError(t, err)
			resp.Body.Close()
		}
		nonces := finish()
		require.Len(t, nonces, 3)
		assert.Equal(t, nonces[1], nonces[2])
	})
}
