// Package soak_test sends many writes through faults, and audits the sandbox's ledger. docs/reliability.md has the results.
package soak_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/schemes"
	"github.com/countersign/countersign/sandbox"
)

var (
	writes = flag.Int64("writes", 2000, "the writes of each soak, half over HTTP/1.1 and half over HTTP/2")
	seed   = flag.Uint64("seed", 1, "the seed of the faults and of the choice of writes")
)

const (
	goroutines = 64
	faultShare = 0.3
	timeout    = time.Second // of an attempt; a slow reply takes longer
)

func TestCountersign(t *testing.T) {
	defer goleak.VerifyNone(t)
	a := soak(t, true, func(*sandbox.Server) sender { return sendTyped })
	assert.Zero(t, a.violations)
	for row, n := range a.outcomes {
		assert.Greater(t, n[succeeded], n[didNotHappen]+n[unknown], "%s: giving up would pass the audit too", row)
	}
}

// TestImpatientCallers gives each call a deadline that may fall anywhere in it. With retries a write almost
// never ends as "did not happen", so this is the run that puts that answer to the test.
func TestImpatientCallers(t *testing.T) {
	defer goleak.VerifyNone(t)
	a := soak(t, true, func(*sandbox.Server) sender {
		return func(ctx context.Context, w *write) outcome {
			random := rand.New(rand.NewPCG(*seed, uint64(crc32.ChecksumIEEE(append([]byte(w.target), w.body...)))))
			ctx, cancel := context.WithTimeout(ctx, time.Microsecond<<random.IntN(20)) // up to half a second
			defer cancel()
			return sendTyped(ctx, w)
		}
	})
	assert.Zero(t, a.violations)
	assert.Positive(t, a.outcomes[once][didNotHappen])
}

// TestStockRetryableHTTP shows that the audit can fail.
func TestStockRetryableHTTP(t *testing.T) {
	a := soak(t, false, func(box *sandbox.Server) sender { return stockSender(t, box) })
	assert.Positive(t, a.duplicates)
	assert.Positive(t, a.reusedNonces)
	assert.Positive(t, a.hidden)
}

type sender func(context.Context, *write) outcome

func sendTyped(ctx context.Context, w *write) outcome {
	switch err := w.typed(ctx); {
	case err == nil:
		return succeeded
	case errors.Is(err, auth.ErrOutcomeUnknown):
		return unknown
	}
	return didNotHappen
}

// stockSender signs once and leaves the rest to go-retryablehttp. It is given the same retries, waits and idempotency
// keys, and the most careful reading of its results: only a 4xx is taken for "did not happen".
func stockSender(t *testing.T, box *sandbox.Server) sender {
	t.Helper()
	client := retryablehttp.NewClient()
	client.HTTPClient, client.Logger, client.RetryMax = box.HTTPClient(), nil, auth.DefaultPolicy().Retries
	client.HTTPClient.Timeout, client.RetryWaitMin, client.RetryWaitMax = timeout, time.Millisecond, 10*time.Millisecond
	env, signers := box.Env(), map[sandbox.Provider]*auth.Signer{}
	for _, scheme := range schemes.All() {
		prefix := strings.ToUpper(scheme.Name)
		signer, err := auth.NewSigner(scheme, env[prefix+"_API_KEY"], env[prefix+"_API_SECRET"])
		require.NoError(t, err)
		signers[sandbox.Provider(scheme.Name)] = signer
	}
	return func(ctx context.Context, w *write) outcome {
		req, err := http.NewRequestWithContext(ctx, w.method, env[strings.ToUpper(string(w.provider))+"_BASE_URL"]+w.target, bytes.NewReader(w.body))
		assert.NoError(t, err)
		req.Header.Set("Content-Type", "application/json")
		switch w.row {
		case keyed:
			req.Header.Set("Idempotency-Key", auth.NewID())
		case safe:
			req.Header.Set("Authorization", "OAuth "+env["YANDEXROUTING_OAUTH_TOKEN"])
		}
		assert.NoError(t, signers[w.provider].Edit(ctx, req))
		resp, err := client.StandardClient().Do(req)
		if err != nil {
			return unknown
		}
		defer resp.Body.Close()
		switch _, err := io.Copy(io.Discard, resp.Body); {
		case err != nil:
			return unknown
		case resp.StatusCode/100 == 4:
			return didNotHappen
		}
		return succeeded
	}
}

// soak runs over both protocols. With skew, the sandbox's clock jumps four times in each run, to half an hour behind or ahead.
func soak(t *testing.T, skew bool, newSender func(*sandbox.Server) sender) *audit {
	t.Helper()
	a := &audit{outcomes: map[string]*[3]int{}}
	for _, opts := range [][]sandbox.Option{nil, {sandbox.WithHTTP2()}} {
		box := sandbox.Start(t, append(opts, sandbox.WithSlowDelay(2*timeout))...)
		box.InjectRandom(*seed, faultShare)
		send, providers, total := newSender(box), kinds(box, timeout), *writes/2

		var begun atomic.Int64
		var mu sync.Mutex
		results := map[string]told{}
		var workers sync.WaitGroup
		for worker := range uint64(goroutines) {
			workers.Go(func() {
				random := rand.New(rand.NewPCG(*seed, worker))
				var trades []string // open, and not yet acted on
				for n := begun.Add(1); n <= total; n = begun.Add(1) {
					if skew && n%(total/4) == total/8 {
						box.SetClockSkew(time.Duration(n/(total/4)%2*2-1) * 30 * time.Minute)
					}
					ofProvider := providers[random.IntN(len(providers))]
					k, tag := ofProvider[random.IntN(len(ofProvider))], fmt.Sprintf(tagFormat, n)
					if k.onTrade && len(trades) == 0 {
						k = ofProvider[0]
					} else if k.onTrade {
						tag, trades = trades[0], trades[1:]
					}
					w := k.make(tag)
					result := send(t.Context(), &w)
					if w.operation == "CreateTrade" && result == succeeded {
						trades = append(trades, tag)
					}
					mu.Lock()
					results[w.operation+tag] = told{w.row, result}
					mu.Unlock()
				}
			})
		}
		workers.Wait()
		box.Close()
		require.Len(t, results, int(total))
		a.add(box, results)
	}
	t.Log(a)
	assert.InDelta(t, faultShare, float64(a.faulted)/float64(a.requests), 0.1)
	return a
}
