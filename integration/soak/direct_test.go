package soak_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

// In the direct soak each write is one call, straight to the sandbox.
const (
	directCallers = 64
	directTimeout = time.Second // of an attempt; a slow reply takes longer
)

func TestDirect(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	a := soakDirectly(t, true, func(*sandbox.Server) sender { return sendTyped })
	a.assertClean(t)
	a.assertMostSucceeded(t)
}

// TestDirectImpatient gives each call a deadline. With retries a write almost never
// ends as "did not happen", so this is the run that puts that answer to the test.
func TestDirectImpatient(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	a := soakDirectly(t, true, func(*sandbox.Server) sender {
		return func(ctx context.Context, n int, w write) verdict {
			ctx, cancel := impatient(ctx, draws(forCaller, n))
			defer cancel()
			return sendTyped(ctx, n, w)
		}
	})
	a.assertClean(t)
	assert.Positive(t, a.outcomes[once][didNotHappen])
}

// TestDirectStock shows that the audit can fail.
func TestDirectStock(t *testing.T) {
	a := soakDirectly(t, false, func(box *sandbox.Server) sender { return stockSender(t, box) })
	assert.Positive(t, a.duplicates)
	assert.Positive(t, a.reusedNonces)
	assert.Positive(t, a.hidden)
}

type sender func(ctx context.Context, n int, w write) verdict

func sendTyped(ctx context.Context, _ int, w write) verdict {
	id, err := w.call(ctx, w.tag)
	return judge(w, id, err)
}

// stockSender signs once and leaves the rest to go-retryablehttp. It is given the same retries, waits and idempotency
// keys, and the most careful reading of its results: only a 4xx is taken for "did not happen".
func stockSender(t *testing.T, box *sandbox.Server) sender {
	t.Helper()
	client := retryablehttp.NewClient()
	client.HTTPClient, client.Logger, client.RetryMax = box.HTTPClient(), nil, auth.DefaultPolicy().Retries
	client.HTTPClient.Timeout, client.RetryWaitMin, client.RetryWaitMax = directTimeout, time.Millisecond, 10*time.Millisecond
	env, signers := box.Env(), map[sandbox.Provider]*auth.Signer{}
	for _, scheme := range []auth.Scheme{auth.IEXExchanger(), auth.HoneyMoney(), auth.CXPay(), auth.WunderTrading(), auth.YandexRouting()} {
		prefix := strings.ToUpper(scheme.Name)
		signer, err := auth.NewSigner(scheme, env[prefix+"_API_KEY"], env[prefix+"_API_SECRET"])
		require.NoError(t, err)
		signers[sandbox.Provider(scheme.Name)] = signer
	}
	return func(ctx context.Context, _ int, w write) verdict {
		var body []byte
		var err error
		if w.body != nil {
			body, err = json.Marshal(w.body(w.tag))
			assert.NoError(t, err)
		}
		url := env[strings.ToUpper(string(w.provider))+"_BASE_URL"] + strings.Replace(w.target, "%s", w.tag, 1)
		req, err := http.NewRequestWithContext(ctx, w.method, url, bytes.NewReader(body))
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
			return verdict{write: w, outcome: unknown}
		}
		defer resp.Body.Close()
		switch _, err := io.Copy(io.Discard, resp.Body); {
		case err != nil:
			return verdict{write: w, outcome: unknown}
		case resp.StatusCode/100 == 4:
			return verdict{write: w, outcome: didNotHappen}
		}
		return verdict{write: w, outcome: succeeded}
	}
}

// soakDirectly makes half the writes over each protocol. With skew, the sandbox's
// clock jumps four times in each half, to half an hour behind or ahead.
func soakDirectly(t *testing.T, skew bool, newSender func(*sandbox.Server) sender) *audit {
	t.Helper()
	a, total := newAudit(), *writes/2
	for _, opts := range [][]sandbox.Option{nil, {sandbox.WithHTTP2()}} {
		box := sandbox.Start(t, append(opts, sandbox.WithSlowDelay(2*directTimeout))...)
		setEnv(t, box, box.URL)
		send, load := newSender(box), newWorkload(t, append(quick(directTimeout), cxpay.WithHTTPClient(box.HTTPClient()))...)
		opened := load.prepare(t, box, total)
		box.InjectRandom(*seed, faultShare)

		histories := make([]history, total)
		share(inParallel(directCallers, *writes), total, func(n int) {
			if skew && n%(total/4) == total/8 {
				box.SetClockSkew(time.Duration(n/(total/4)%2*2-1) * 30 * time.Minute)
			}
			histories[n-1] = history{send(t.Context(), n, load.write(n, 0))}
		})
		box.Close()
		a.add(histories, readLedger(box.Ledger()[opened:]))
		a.addRequests(box.Requests()[opened:])
	}
	t.Log(a)
	a.assertFaulted(t)
	return a
}
