package soak_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/sandbox"
)

const (
	nginxCallers    = 192
	upstreamTimeout = 500 * time.Millisecond // nginx's; a slow reply takes longer, and a client waits longer still
	reloadEvery     = 500                    // logical writes
)

// errorPages are ways in which operators dress up a failed upstream. Most change its 502 or 504 into a status that looks definite.
var errorPages = map[string]string{
	"default":  "",
	"missing":  "error_page 502 504 /missing.html;",                               // 404: the page's file is not there
	"named":    "error_page 502 504 @sorry;",                                      // 405: a file is asked for with the write's method
	"ok":       "proxy_intercept_errors on; error_page 502 504 =200 /sorry.html;", // 200 in HTML
	"gone":     "error_page 502 504 =499 /sorry.html;",
	"redirect": "error_page 502 504 https://status.invalid/;", // 302
	"json":     "error_page 502 504 = @json;",                 // 503 in JSON that is not the provider's
}

// faultyGateway gives each request one of the error pages at random. Its upstream connections are
// kept alive, and it has the setting without which nginx itself would repeat a PUT or a DELETE.
func faultyGateway(t *testing.T, p protocol, box *sandbox.Server) *gateway {
	t.Helper()
	var shares, locations strings.Builder
	for _, name := range slices.Sorted(maps.Keys(errorPages)) {
		if name != "default" {
			fmt.Fprintf(&shares, "%d%% %s; ", 100/len(errorPages), name)
		}
		fmt.Fprintf(&locations, "location = /%s { internal; proxy_pass http://provider$request_uri; %s }\n", name, errorPages[name])
	}
	return startGateway(t, p, fmt.Sprintf(`
		split_clients $request_id $drawn { %s * default; }
		upstream provider { server %s; keepalive %d; }
		proxy_http_version 1.1; proxy_set_header Connection ""; proxy_next_upstream off; proxy_read_timeout %dms;`,
		&shares, strings.TrimPrefix(box.URL, "http://"), nginxCallers, upstreamTimeout.Milliseconds(),
	), locations.String()+`
		location / { set $page $drawn; rewrite ^ /$page last; }
		location = /missing.html { }
		location = /sorry.html { }
		location @sorry { rewrite ^ /sorry.html break; }
		location @json { default_type application/json; return 503 '{"error":"maintenance"}'; }`)
}

// TestNginxWithFaults makes half the logical writes over each protocol.
func TestNginxWithFaults(t *testing.T) {
	a, total := newAudit(), *writes/2
	for _, p := range protocols {
		box := sandbox.Start(t, sandbox.WithSlowDelay(10*upstreamTimeout))
		g := faultyGateway(t, p, box)
		setEnv(t, box, "https://"+relay(t, g.address))
		opts := quick(20 * upstreamTimeout)
		retrying, hasty := newWorkload(t, opts...), newWorkload(t, append(opts, cxpay.WithRetries(0))...)
		opened := retrying.prepare(t, box, total)
		box.InjectRandom(*seed, faultShare)

		histories := make([]history, total)
		share(inParallel(nginxCallers, *writes), total, func(n int) {
			if n%reloadEvery == reloadEvery/2 {
				g.reload(t)
			}
			// Retries hide most refusals from the caller, and a refusal is what can be misreported.
			load := retrying
			if n%4 == 0 {
				load = hasty
			}
			histories[n-1] = followTheDocs(t.Context(), load, n)
		})
		seen := g.finish(t)
		box.Close()
		a.add(histories, readLedger(box.Ledger()[opened:]))
		a.addRequests(box.Requests()[opened:])

		t.Logf("%s: %d reloads, %d upstream timeouts, error pages %v", p.name, seen.reloads, seen.timeouts, seen.pages)
		assert.Greater(t, seen.protocols[p.name], total/2)
		assert.Positive(t, seen.reloads)
		assert.Positive(t, seen.timeouts)
		assert.ElementsMatch(t, slices.Collect(maps.Keys(errorPages)), slices.Collect(maps.Keys(seen.pages)))
	}
	t.Log(a)
	a.assertClean(t)
	a.assertFaulted(t)
	a.assertMostSucceeded(t)
	assert.Positive(t, a.denials)
}

// followTheDocs sees logical write n through as docs/reliability.md advises, in at most eight calls. One call in ten is impatient.
func followTheDocs(ctx context.Context, load workload, n int) history {
	var h history
	random := draws(forCaller, n)
	for range 8 {
		ctx, cancel := ctx, context.CancelFunc(func() {})
		if random.IntN(10) == 0 {
			ctx, cancel = impatient(ctx, random)
		}
		last := len(h) - 1
		if len(h) == 0 || h[last].outcome == didNotHappen || h[last].row == safe {
			h, last = append(h, sendTyped(ctx, n, load.write(n, len(h)))), len(h)
		} else {
			h[last] = settle(ctx, h[last])
		}
		cancel()
		if v := h[last]; v.outcome == succeeded || v.outcome == unknown && v.row == once {
			break
		}
	}
	return h
}

// settle tries once to settle an unknown write, with what its error carries.
func settle(ctx context.Context, v verdict) verdict {
	failed, _ := errors.AsType[*auth.Error](v.err)
	if v.row == keyed {
		id, err := v.call(ctx, v.tag, cxpay.WithIdempotencyKey(failed.IdempotencyKey))
		return judge(v.write, id, err)
	}
	if id, _ := v.find(ctx, failed.Reference); id != "" { // neither an error nor "not found" proves anything
		return judge(v.write, id, nil)
	}
	return v
}

// TestNginxWithoutFaults makes all the writes in each of its runs, through an nginx with default settings. That ends a connection
// after 1,000 requests, and over HTTP/2 disowns those that are on their way.
func TestNginxWithoutFaults(t *testing.T) {
	const callers, perConnection = 32, 1000
	for _, p := range protocols {
		for _, operation := range []string{"AddSVRPTask", "CloseStrategy"} {
			t.Run(strings.ReplaceAll(p.name, "/", "")+" "+operation, func(t *testing.T) {
				box := sandbox.Start(t)
				g := startGateway(t, p, "", "location / { proxy_pass "+box.URL+"; }")
				setEnv(t, box, "https://"+relay(t, g.address))
				load := newWorkload(t, cxpay.WithLimiter(nil)).only(operation)
				opened := load.prepare(t, box, *writes)

				histories := make([]history, *writes)
				share(callers, *writes, func(n int) { histories[n-1] = history{sendTyped(t.Context(), n, load.write(n, 0))} })
				seen, a := g.finish(t), newAudit()
				a.add(histories, readLedger(box.Ledger()[opened:]))
				a.addRequests(box.Requests()[opened:])

				t.Log(a)
				a.assertClean(t)
				assert.Zero(t, a.denials)
				if failed := slices.DeleteFunc(histories, func(h history) bool { return h[0].err == nil }); len(failed) > 0 {
					t.Errorf("%d writes failed, the first with: %v", len(failed), failed[0][0].err)
				}
				used := p
				if operation == "CloseStrategy" {
					used = http1 // it has no body, so the client keeps it off HTTP/2
				}
				assert.GreaterOrEqual(t, seen.protocols[used.name], *writes)
				if used == http2 && *writes >= 2*perConnection {
					assert.Equal(t, perConnection, seen.longestConnection, "no connection lasted until its GOAWAY")
				}
			})
		}
	}
}
